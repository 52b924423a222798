package dev.betastream.estimation.detection;

import dev.betastream.estimation.learning.Innovation;
import dev.betastream.estimation.learning.RobustWeight;
import dev.betastream.kalman.Vectors;
import dev.betastream.model.time.Position;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;

/** The latest rows, kept for as long as they may belong to a change. */
final class SuspectRows {
  /**
   * One row.
   *
   * @param absorbed by how much the filter had moved its prediction towards the rows before
   * @param weight the inverse of the filter's variance; zero for an outlier that may be a lone one
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Row(
      Position position, double[] regressors, double error, double absorbed, double weight) {}

  final List<Row> rows = new ArrayList<>();

  /** By how much the rows have moved each coefficient. */
  double[] moved = new double[0];

  void add(Residual residual) {
    Innovation innovation = residual.innovation();
    double[] regressors = residual.row().regressors;
    moved = Arrays.copyOf(moved, regressors.length);
    if (isFull()) {
      rows.remove(0);
    }
    rows.add(
        new Row(
            residual.row().position,
            regressors,
            innovation.error,
            Vectors.dot(regressors, moved),
            innovation.isFirstOutlier && Math.abs(innovation.score) > 2 * RobustWeight.LIMIT
                ? 0
                : 1 / innovation.filterVariance));
    for (int i = 0; i < moved.length; i++) {
      double move = residual.filter().filter().value(i) - innovation.coefficients[i];
      moved[i] += Double.isNaN(move) ? 0 : move;
    }
  }

  boolean isFull() {
    return rows.size() >= PeakHistory.EPISODE;
  }

  void clear() {
    if (!rows.isEmpty()) {
      rows.clear();
      moved = new double[0];
    }
  }

  void save(DoubleConsumer out) {
    save(moved, out);
    out.accept(rows.size());
    for (Row row : rows) {
      Cusum.save(row.position(), out);
      save(row.regressors(), out);
      out.accept(row.error());
      out.accept(row.absorbed());
      out.accept(row.weight());
    }
  }

  void restore(DoubleSupplier in) {
    moved = restoreVector(in);
    for (int left = (int) in.getAsDouble(); left > 0; left--) {
      rows.add(
          new Row(
              Cusum.restorePosition(in),
              restoreVector(in),
              in.getAsDouble(),
              in.getAsDouble(),
              in.getAsDouble()));
    }
  }

  private static void save(double[] vector, DoubleConsumer out) {
    out.accept(vector.length);
    Arrays.stream(vector).forEach(out);
  }

  private static double[] restoreVector(DoubleSupplier in) {
    return DoubleStream.generate(in).limit((long) in.getAsDouble()).toArray();
  }
}
