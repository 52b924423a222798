package dev.betastream;

import dev.betastream.engine.InMemorySeries;
import dev.betastream.engine.ResultKind;
import dev.betastream.engine.ResultSink;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.SpatialWeights;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Forecast;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Made-up networks on a square grid, whose sites are named by their number. */
public final class GridSimulation {
  private GridSimulation() {}

  public static Model model(Path folder, int side, String keys) throws IOException {
    Files.write(
        folder.resolve("sites.csv"),
        Stream.concat(
                Stream.of("site,x,y"),
                IntStream.range(0, side * side).mapToObj(i -> i + "," + i % side + "," + i / side))
            .toList());
    String yaml =
        (keys.contains("kind:") ? "" : "kind: gstar\n")
            + "name: grid\n"
            + "site: s\n"
            + "value: y\n"
            + "time: {field: t, format: index, step: 1}\n"
            + "weights: {sites: sites.csv, scheme: rook}\n"
            + keys;
    return ModelKinds.MODEL_FILE.read(Files.writeString(folder.resolve("model.yaml"), yaml));
  }

  /** GSTAR(1; 1) by step and site, with this share of the noise's variance common to all sites. */
  public static double[][] values(
      Model model, long seed, int steps, double own, double near, double common) {
    SpatialWeights weights = ((NetworkStructure) model.structure()).weights();
    Random random = new Random(new SplittableRandom(seed).nextLong());
    double[][] values = new double[steps][weights.sites().size()];
    for (int t = 0; t < steps; t++) {
      double shared = Math.sqrt(common) * random.nextGaussian();
      double[] last = values[Math.max(0, t - 1)].clone();
      Arrays.setAll(
          values[t],
          i ->
              own * last[i]
                  + near * weights.mean(1, i, last)
                  + shared
                  + Math.sqrt(1 - common) * random.nextGaussian());
    }
    return values;
  }

  /** One for each site that is not NaN. */
  public static List<ParsedRecord> readings(Model model, int step, double[] values) {
    List<String> sites = ((NetworkStructure) model.structure()).weights().sites();
    return IntStream.range(0, values.length)
        .filter(i -> !Double.isNaN(values[i]))
        .mapToObj(
            i ->
                new ParsedRecord(
                    step, sites.get(i), new double[] {values[i]}, new String[0], false))
        .toList();
  }

  public static void feed(
      Model model, InMemorySeries allSeries, double[][] values, ResultSink out) {
    try {
      for (int t = 0; t < values.length; t++) {
        for (ParsedRecord reading : readings(model, t, values[t])) {
          allSeries.take("all", reading, Models.origin(0), out);
        }
      }
    } catch (Rejection e) {
      throw new AssertionError(e);
    }
    allSeries.release(out);
  }

  public static <T> void run(Model model, double[][] values, Class<T> type, Consumer<T> sink) {
    feed(
        model,
        new InMemorySeries(
            ModelKinds.engine(
                model, type == Forecast.class ? Set.of(ResultKind.FORECASTS) : Set.of())),
        values,
        result -> {
          if (type.isInstance(result)) {
            sink.accept(type.cast(result));
          }
        });
  }

  public static <T> List<T> results(Model model, double[][] values, Class<T> type) {
    List<T> results = new ArrayList<>();
    run(model, values, type, results::add);
    return results;
  }
}
