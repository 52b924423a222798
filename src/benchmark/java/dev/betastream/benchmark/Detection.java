package dev.betastream.benchmark;

import com.amazon.randomcutforest.RandomCutForest;
import dev.betastream.Models;
import dev.betastream.engine.OrderedSeries;
import dev.betastream.engine.RecordOrigin;
import dev.betastream.engine.ResultKind;
import dev.betastream.engine.ResultSink;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Alert;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.apache.avro.specific.SpecificRecord;

/** One series watched for anomalies, without Kafka: by the engine, and by Random Cut Forest. */
final class Detection {
  private static final int FOREST_ROWS = 30_000;
  private static final int ENGINE_ROWS = 1_000_000;

  private Detection() {}

  /** The first round only warms the code up. */
  static void compare(int rounds, Figures figures) throws Rejection {
    double[] values = new double[ENGINE_ROWS];
    Random random = new Random(1);
    Arrays.setAll(values, row -> random.nextGaussian() + (row % 5000 == 4999 ? 10 : 0));
    double[] ours = new double[rounds];
    double[] theirs = new double[rounds];
    for (int round = -1; round < rounds; round++) {
      ours[Math.max(0, round)] = engineRate(values);
      theirs[Math.max(0, round)] = forestRate(values);
    }
    Figures.print("y ~ 1 with alerts, without Kafka", Figures.median(ours), "rows/s");
    Figures.print("Random Cut Forest", Figures.median(theirs), "rows/s");
    figures.ratio("default_vs_rcf", Figures.medianRatio(ours, theirs));
  }

  private static double engineRate(double[] values) throws Rejection {
    Model model = Models.model("time: {field: t, format: index, step: 1}\nformula: y ~ 1");
    OrderedSeries series =
        ModelKinds.engine(model, Set.of(ResultKind.ESTIMATES, ResultKind.ALERTS)).start("all");
    RecordOrigin origin = new RecordOrigin("benchmark", -1, 0, 0, () -> null);
    List<SpecificRecord> alerts = new ArrayList<>();
    ResultSink out =
        result -> {
          if (result instanceof Alert) {
            alerts.add(result);
          }
        };
    long began = System.nanoTime();
    for (int row = 0; row < ENGINE_ROWS; row++) {
      series.take(
          new ParsedRecord(row, null, new double[] {values[row]}, new String[0], false),
          origin,
          out);
    }
    return rate(ENGINE_ROWS, began, !alerts.isEmpty());
  }

  private static double forestRate(double[] values) {
    RandomCutForest forest = RandomCutForest.builder().dimensions(1).randomSeed(1).build();
    double highest = 0;
    long began = System.nanoTime();
    for (int row = 0; row < FOREST_ROWS; row++) {
      float[] point = {(float) values[row]};
      highest = Math.max(highest, forest.getAnomalyScore(point));
      forest.update(point);
    }
    return rate(FOREST_ROWS, began, highest > 2);
  }

  private static double rate(int rows, long began, boolean foundSpike) {
    if (!foundSpike) {
      throw new IllegalStateException("no spike was found");
    }
    return rows * 1e9 / (double) (System.nanoTime() - began);
  }
}
