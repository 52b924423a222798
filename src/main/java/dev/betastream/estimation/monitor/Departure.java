package dev.betastream.estimation.monitor;

import dev.betastream.kalman.Vectors;
import dev.betastream.model.time.Position;
import java.util.Arrays;

/**
 * A change that may yet end: the line from before it, and how far the series has been from that.
 */
final class Departure {
  /**
   * A change has ended when a jump leaves less than this share of it, or when it has faded to half
   * as much.
   */
  private static final double BACK = 0.3;

  final Position start;

  /** The coefficient that has moved the response most. */
  int coefficient;

  /** Whether it raised an alert. */
  boolean isTold;

  final double[] before;

  /** As it was first estimated. It stands in where the data do not determine the coefficients. */
  final double[] shifts;

  long rows;

  /** The mean of its {@link #size} over those rows. */
  double meanSize;

  Departure(Position start, int coefficient, double[] before, double[] shifts) {
    this.start = start;
    this.coefficient = coefficient;
    this.before = before;
    this.shifts = shifts;
  }

  /** How far some coefficients are from the earlier line. */
  double[] of(double[] values) {
    double[] distances = new double[values.length];
    Arrays.setAll(
        distances,
        i ->
            i >= before.length
                ? 0
                : Double.isNaN(values[i] - before[i]) ? shifts[i] : values[i] - before[i]);
    return distances;
  }

  /**
   * By how much such a distance moves the response: through the level at a centre, and through the
   * slope that changed.
   */
  double size(double[] distances, double[] centre, double spread) {
    return Math.hypot(Vectors.dot(distances, centre), distances[coefficient] * spread);
  }

  void age(double size) {
    meanSize += (size - meanSize) / (double) ++rows;
  }

  boolean isUndoneAt(double size) {
    return size < BACK * meanSize;
  }

  boolean hasFadedTo(double size) {
    return rows > Errors.FEW && size < BACK / 2 * meanSize;
  }

  /** By now the baseline would have learnt it by itself, so it is the new normal. */
  boolean isAdopted() {
    return rows > Baseline.MEMORY;
  }

  void save(SavedNumbers out) {
    out.put(start);
    out.put(new double[] {coefficient, before.length});
    out.put(before);
    out.put(shifts);
    out.put(isTold);
    out.put(new double[] {(double) rows, meanSize});
  }

  static Departure restore(SavedNumbers in) {
    Position start = in.position();
    int coefficient = in.count();
    int size = in.count();
    Departure departure = new Departure(start, coefficient, in.vector(size), in.vector(size));
    departure.isTold = in.flag();
    departure.rows = (long) in.number();
    departure.meanSize = in.number();
    return departure;
  }
}
