package dev.betastream.estimation.detection;

import dev.betastream.estimation.learning.StructuralChange;
import dev.betastream.model.time.Position;

/**
 * Page's cumulative sum of the evidence for one kind of change, and the sums since it last left
 * zero that say how large the change would be.
 */
final class Cusum {
  /** What each row that speaks against the change takes back of first outliers' evidence. */
  private static final float WITHDRAWAL = 0.7f;

  /** Whether an outlier has come that no row has spoken against since. */
  boolean hasOutlier;

  float evidence;

  /** The part of it that first outliers gave. */
  float fromOutliers;

  long startStep;
  long startSlot;
  long rows;
  double before;

  // A weighted regression of the errors, with the coefficient held at its old value, on x.
  double sumXx;
  double sumXy;
  double sumYy;

  /**
   * Adds a row's log likelihood ratio. A first outlier keeps the sum alive but cannot help it past
   * the threshold.
   *
   * @return whether the sum is above zero, so that the row belongs to the change
   */
  boolean add(double ratio, boolean outlier, Position position) {
    float withdrawn = ratio > 0 ? 0 : Math.min(fromOutliers, WITHDRAWAL);
    float sum = (float) (evidence + ratio - withdrawn);
    if (!(sum > 0)) {
      reset();
      return false;
    }
    if (evidence == 0) {
      startStep = position.step();
      startSlot = position.slot();
    }
    evidence = sum;
    fromOutliers += outlier && !hasOutlier && ratio > 0 ? (float) ratio : -withdrawn;
    hasOutlier = ratio > 0 && (hasOutlier || outlier);
    return true;
  }

  /** Counts a row that belongs to the change. The coefficient's value may be NaN. */
  void measure(double regressor, double coefficient, double error, double variance) {
    before = rows++ == 0 ? coefficient : before;
    double absorbed = regressor * (coefficient - before);
    double held = error + (Double.isNaN(absorbed) ? 0 : absorbed);
    sumXx += regressor * regressor / variance;
    sumXy += regressor * held / variance;
    sumYy += held * held / variance;
  }

  void reset() {
    if (evidence != 0) {
      evidence = 0;
      fromOutliers = 0;

      hasOutlier = false;
      rows = 0;
      before = 0;
      sumXx = 0;
      sumXy = 0;
      sumYy = 0;
    }
  }

  boolean hasOutlier() {
    return hasOutlier;
  }

  double suspicion() {
    return evidence;
  }

  double evidence() {
    return rows < 2 ? 0 : evidence - fromOutliers;
  }

  Position start() {
    return new Position(startStep, startSlot);
  }

  long rows() {
    return rows;
  }

  /** The mean squared error, in multiples of the filter's variances. */
  double meanSquare() {
    return sumYy / (double) rows;
  }

  /** The log likelihood ratio of the best-fitting shift against no change. */
  double gain(double unit) {
    return sumXx > 0 ? sumXy / sumXx * sumXy / unit / 2 : 0;
  }

  /** The same against a larger noise over these rows. */
  double gainOverNoise(double unit) {
    double total = sumYy / unit;
    double rest = Math.max(total - 2 * gain(unit), 1e-14 * total);
    return rows == 0 ? 0 : (misfit(total) - misfit(rest)) / 2;
  }

  StructuralChange.Term term(int coefficient, double unit, double plausibility) {
    double scatter =
        rows < 2 ? 0 : (sumYy * (1 - 1e-13) - sumXy / sumXx * sumXy) / (double) (rows - 1);
    return new StructuralChange.Term(
        coefficient,
        before,
        sumXy / sumXx,
        Math.sqrt(Math.max(unit, scatter) / sumXx),
        plausibility);
  }

  /** Twice the negative log likelihood of a sum of squares, under the best noise of one or more. */
  private double misfit(double squares) {
    double noise = Math.max(1, squares / (double) rows);
    return (double) rows * StrictMath.log(noise) + squares / noise;
  }
}
