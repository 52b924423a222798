package dev.betastream.benchmark;

import dev.betastream.GridSimulation;
import dev.betastream.Models;
import dev.betastream.engine.Engine;
import dev.betastream.engine.OrderedSeries;
import dev.betastream.engine.ResultKind;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.state.ByteStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.io.file.PathUtils;

/**
 * How the cost of a row grows with the size of a network or a panel, with all state stored and
 * reopened.
 */
final class Scaling {
  private Scaling() {}

  public static void main(String[] args) throws IOException, Rejection {
    Path folder = Files.createTempDirectory("betastream");
    try {
      for (boolean covariance : new boolean[] {true, false}) {
        double small = grid(folder, 10, 20, covariance);
        double large = grid(folder, 100, 1, covariance);
        System.out.printf(
            "GSTAR, covariance %s: a site's step costs %.2f times as much among 10,000 as among"
                + " 100%n",
            covariance, large / small);
      }
      double unused = panel("effects: unit", 1000, 200, 0);
      double usual = panel("effects: unit", 1000, 200, 0);
      System.out.printf(
          "Panel, unit effects, 100,000 units: %.2f%n",
          panel("effects: unit", 100_000, 8, 0) / usual);
      System.out.printf(
          "Panel, random effects, a fifth absent, 100,000 units against 1,000 alike: %.2f%n",
          panel("estimator: random", 100_000, 8, 0.2) / panel("estimator: random", 1000, 200, 0.2));
      System.out.printf(
          "Panel, both effects, 100,000 units: %.2f%n",
          panel("effects: both", 100_000, 6, 0) / usual);
      System.out.printf(
          "Panel, both effects, 400 units in as many patterns: %.2f%n",
          panel("effects: both", 400, 40, 0.5) / usual);
      System.out.printf(
          "Panel, SUR, 400 coefficients: %.2f%n", panel("estimator: sur", 200, 220, 0) / usual);
    } finally {
      PathUtils.deleteDirectory(folder);
    }
  }

  private static double grid(Path folder, int side, int runs, boolean covariance)
      throws IOException, Rejection {
    Model model = GridSimulation.model(folder, side, "output: {covariance: " + covariance + "}");
    double[][] values = GridSimulation.values(model, 1, 80, 0.4, 0.3, 0.5);
    double[] nanos = new double[runs];
    for (int run = 0; run < runs; run++) {
      nanos[run] =
          nanosPerRow(
              model, values.length, step -> GridSimulation.readings(model, step, values[step]));
    }
    Arrays.sort(nanos);
    return nanos[runs / 2];
  }

  private static double panel(String keys, int units, int periods, double absent) throws Rejection {
    Model model =
        Models.model(
            "time: {field: t, format: index, step: 1}\nkind: panel\nunit: u\nformula: y ~ x\n"
                + keys);
    Random random = new Random(1);
    return nanosPerRow(
        model,
        periods,
        period ->
            IntStream.range(0, units)
                .filter(unit -> random.nextDouble() >= absent)
                .mapToObj(
                    unit ->
                        new ParsedRecord(
                            period,
                            "u" + unit,
                            new double[] {random.nextGaussian(), random.nextGaussian()},
                            new String[0],
                            false))
                .toList());
  }

  /** Timed over the later half of the steps. */
  private static double nanosPerRow(
      Model model, int steps, IntFunction<List<ParsedRecord>> readings) throws Rejection {
    Engine engine = ModelKinds.engine(model, EnumSet.allOf(ResultKind.class));
    ByteStore sideStore = Models.sideStoreOn(new HashMap<>());
    byte[] stored = Models.save(engine, engine.start("all", sideStore));
    long nanos = 0;
    long rows = 0;
    for (int step = 0; step < steps; step++) {
      List<ParsedRecord> batch = readings.apply(step);
      long began = System.nanoTime();
      for (ParsedRecord reading : batch) {
        OrderedSeries ordered = Models.restore(engine, stored, sideStore);
        ordered.take(reading, Models.origin(0), result -> {});
        stored = Models.save(engine, ordered);
      }
      nanos += 2 * step >= steps ? System.nanoTime() - began : 0;
      rows += 2 * step >= steps ? batch.size() : 0;
    }
    return (double) nanos / (double) rows;
  }
}
