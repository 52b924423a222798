package dev.betastream.estimation.detection;

import dev.betastream.estimation.learning.Innovation;
import dev.betastream.estimation.learning.RobustWeight;
import dev.betastream.kalman.Vectors;
import dev.betastream.model.time.Position;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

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

  void save(SavedNumbers out) {
    out.put(moved.length);
    out.put(moved);
    out.put(rows.size());
    for (Row row : rows) {
      out.put(row.position());
      out.put(row.regressors().length);
      out.put(row.regressors());
      out.put(row.error());
      out.put(row.absorbed());
      out.put(row.weight());
    }
  }

  void restore(SavedNumbers in) {
    moved = in.vector(in.count());
    for (int left = in.count(); left > 0; left--) {
      rows.add(
          new Row(in.position(), in.vector(in.count()), in.number(), in.number(), in.number()));
    }
  }
}
