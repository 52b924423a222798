package dev.betastream.estimation.monitor;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.model.time.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The latest rows, kept only for as long as they may belong to a change. */
final class SuspectRows {
  /** An error is large beyond this many of the errors' standard deviations. */
  static final double LARGE = 5;

  /** A spell with this many large errors is no outlier. */
  static final int LASTING = 3;

  private static final int MOST = 32;

  /**
   * One row.
   *
   * @param error from the line as it was before the first of them
   * @param scale see {@link Miss#scale}
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Row(Position position, double[] regressors, double error, double scale) {
    double plain() {
      return error / scale;
    }
  }

  final List<Row> rows = new ArrayList<>();

  // As they were at the first row: the coefficients, and the errors' autocorrelation and fresh
  // deviation.
  double[] origin = new double[0];
  double phi;
  double deviation;

  /** The plain error before the first row. */
  double before;

  /** Adds a row, given the coefficients that predicted it. */
  void add(RegressionRow row, double[] values, Miss miss, Errors.Residual residual) {
    if (rows.isEmpty() || values.length != origin.length) {
      rows.clear();
      origin = values;
      phi = residual.phi();
      deviation = residual.deviation();
      before = phi == 0 ? 0 : (residual.plain() - residual.fresh()) / phi;
    } else if (rows.size() == MOST) {
      before = rows.remove(0).plain();
    }
    rows.add(
        new Row(
            row.position,
            row.regressors,
            miss.error() + moved(values, row.regressors),
            miss.scale()));
    int last = rows.size() - 1;
    if (last >= 2
        && !isLarge(last)
        && !isLarge(last - 1)
        && isLarge(last - 2)
        && largeIn(last - 6, last) < LASTING) {
      // A spell that is over was an outlier, and must not pass for the cause of something else.
      for (int t = Math.max(0, last - 6); t < last; t++) {
        Row old = rows.get(t);
        rows.set(
            t,
            new Row(
                old.position,
                old.regressors,
                Errors.clipped(old.error, Errors.CLIP * spread() * old.scale),
                old.scale));
      }
    }
  }

  /** By how much the line has moved at some regressors since the first row. */
  double moved(double[] values, double[] regressors) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += Double.isNaN(values[i] - origin[i]) ? 0 : (values[i] - origin[i]) * regressors[i];
    }
    return sum;
  }

  /** Whether the last row is large, and so were enough of those just before it. */
  boolean isLargeSpell() {
    int last = rows.size() - 1;
    return last >= 0 && isLarge(last) && largeIn(last - LASTING, last) >= LASTING;
  }

  /** The large errors from one row to another, both included. */
  int largeIn(int first, int last) {
    return (int) IntStream.rangeClosed(Math.max(0, first), last).filter(this::isLarge).count();
  }

  /** The errors among the last rows that are beyond the clip. */
  long unusualInLast(int count) {
    return rows.stream()
        .skip(Math.max(0, rows.size() - count))
        .filter(row -> Math.abs(row.plain()) > Errors.CLIP * spread())
        .count();
  }

  /** The standard deviation of the plain errors. */
  double spread() {
    return deviation / Math.sqrt(Math.max(0.04, 1 - phi * phi));
  }

  void clear() {
    rows.clear();
  }

  private boolean isLarge(int row) {
    return Math.abs(rows.get(row).plain()) > LARGE * spread();
  }

  void save(SavedNumbers out) {
    out.put(rows.size());
    if (!rows.isEmpty()) {
      out.put(new double[] {phi, deviation, before, origin.length});
      out.put(origin);
    }
    for (Row row : rows) {
      out.put(row.position());
      out.put(row.regressors());
      out.put(new double[] {row.error(), row.scale()});
    }
  }

  void restore(SavedNumbers in) {
    int count = in.count();
    if (count > 0) {
      phi = in.number();
      deviation = in.number();
      before = in.number();
      origin = in.vector(in.count());
    }
    while (rows.size() < count) {
      rows.add(new Row(in.position(), in.vector(origin.length), in.number(), in.number()));
    }
  }
}
