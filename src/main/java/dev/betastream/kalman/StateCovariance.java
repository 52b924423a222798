package dev.betastream.kalman;

import java.util.Arrays;

/**
 * A filter's covariance P, in one of two forms. As a {@link UdFactor} it stays positive
 * semidefinite whatever the rounding, but a time update costs n³. As the plain matrix a row costs
 * n², and that form is used for as long as it is provably accurate.
 *
 * <p>Rounding changes P(i,j) by about 1e-16 √(P(i,i) P(j,j)), which is harmless while the
 * correlation matrix has no small eigenvalue. The margin is a lower bound on those eigenvalues.
 * After adding drift variances q it is at least 1 / Σ P(i,i) / q(i), and a measurement update
 * multiplies it by no less than r / (h' P h + r). Where some state has no drift of its own the
 * bound wears away, and is measured afresh every few rows.
 */
final class StateCovariance {
  /** With this margin, a row's rounding is about 1e-10 of the variance in any direction. */
  private static final float LEAST_MARGIN = 1e-6f;

  /**
   * The margin needed to switch to the plain form. It is larger, so that the form seldom changes.
   */
  private static final float AMPLE_MARGIN = 1e-5f;

  // Both forms are held in the same two arrays.
  private final UdFactor factor;
  final double[] diagonal;
  final double[] upper;

  /** Zero while the arrays hold the factors. */
  float margin;

  StateCovariance(UdFactor factor) {
    this.factor = factor;
    diagonal = factor.diagonal;
    upper = factor.upper;
  }

  /** A copy, with further states that have no variance yet. */
  StateCovariance grownTo(int size) {
    StateCovariance grown = new StateCovariance(new UdFactor(size));
    grown.factor.copyFrom(factor);
    grown.margin = margin;
    return grown;
  }

  boolean isPlain() {
    return margin > 0;
  }

  /** The factors themselves, not a copy. A plain matrix is factored first. */
  UdFactor factored() {
    if (isPlain()) {
      factor.factorInPlace();
      margin = 0;
    }
    return factor;
  }

  /** Only while it is plain. */
  double entry(int row, int column) {
    return row == column
        ? diagonal[row]
        : upper[UdFactor.columnStart(Math.max(row, column)) + Math.min(row, column)];
  }

  void rescale(double by) {
    for (int j = 0; j < diagonal.length; j++) {
      diagonal[j] *= by;
    }
    for (int i = 0; isPlain() && i < upper.length; i++) {
      upper[i] *= by;
    }
    if (isPlain() && !Arrays.stream(diagonal).allMatch(StateCovariance::isInRange)) {
      factored();
    }
  }

  /** Whether it is plain, and would stay positive definite if its entries were off by 1e-7. */
  boolean hasAmpleMargin() {
    return margin > AMPLE_MARGIN;
  }

  /** Whether {@link #drift} takes this variance: the longest gap must leave the matrix in range. */
  static boolean takesDrift(double variance) {
    return variance == 0 || (isInRange(variance) && isInRange(variance * 1e25));
  }

  /** Adds a variance to each state, so many times over. */
  void drift(double[] variances, double times, double[] scratch) {
    if (!isPlain() && marginOfFactorsAfter(variances, times) > AMPLE_MARGIN) {
      factor.multiplyInPlace();
    } else if (!isPlain()) {
      for (int j = 0; j < diagonal.length; j++) {
        Arrays.fill(scratch, 0, j, 0);
        scratch[j] = 1;
        factor.addRankOne(variances[j] * times, scratch, j);
      }
      return;
    }
    double ratios = 0;
    for (int j = 0; j < diagonal.length; j++) {
      double added = variances[j] * times;
      diagonal[j] += added;
      ratios += diagonal[j] / added;
    }
    double least = 1 / ratios;
    // A drift spoils no matrix that was safe, so the factors can still be had from it.
    margin = least > LEAST_MARGIN ? (float) least : LEAST_MARGIN;
    if (!(least > LEAST_MARGIN)) {
      factored();
    }
  }

  /** Takes one step on the plain matrix, if that is safe. If not, P is as it was. */
  boolean move(BandedTransition step, double[] scratch) {
    double after = isPlain() ? step.marginAfter(margin, diagonal, upper) : 0;
    if (!(after > AMPLE_MARGIN) && measureMargin(scratch)) {
      after = step.marginAfter(margin, diagonal, upper);
    }
    if (!(after > LEAST_MARGIN)) {
      return false;
    }
    step.move(diagonal, upper);
    margin = Math.max(LEAST_MARGIN, (float) after);
    return true;
  }

  /** Renews the margin from the factors, and says whether it is ample. The form is then plain. */
  private boolean measureMargin(double[] scratch) {
    UdFactor factors = factor;
    if (isPlain()) {
      factors = new UdFactor(diagonal.length);
      factors.copyFrom(factor);
      factors.factorInPlace();
    }
    // With no variance at all, the trace is zero.
    double measured = 1 / Math.max(1, factors.inverseTrace(1 / AMPLE_MARGIN, scratch));
    if (!(measured > AMPLE_MARGIN)) {
      return false;
    }
    if (!isPlain()) {
      factor.multiplyInPlace();
    }
    margin = (float) measured;
    return true;
  }

  /** Fills in P row, and returns row' P row. */
  double times(double[] row, double[] into) {
    if (!isPlain()) {
      return factor.times(row, into);
    }
    double variance = 0;
    int entry = 0;
    for (int j = 0; j < diagonal.length; j++) {
      double value = row[j];
      double above = 0;
      for (int i = 0; i < j; i++) {
        double covariance = upper[entry + i];
        above += covariance * row[i];
        into[i] += covariance * value;
      }
      double own = diagonal[j] * value;
      into[j] = above + own;
      variance += own * value + above * (2 * value);
      entry += j;
    }
    return variance;
  }

  /**
   * Conditions on one observation of row' state.
   *
   * @param gain holds what {@link #times} gave for the row if this is plain, and receives the gain
   * @param predictedVariance what that returned
   * @return the innovation's variance
   */
  double observe(double[] row, double noise, double[] gain, double predictedVariance) {
    double variance = predictedVariance + noise;
    double inverse = 1 / variance;
    float left = (float) (margin * noise * inverse);
    if (!(left > LEAST_MARGIN)) {
      return factored().observe(row, noise, gain);
    }
    margin = left;
    // P -= g g' / variance, from the last column on, since each turns its entry of g into the gain.
    int entry = upper.length;
    for (int j = diagonal.length - 1; j >= 0; j--) {
      double share = gain[j] * inverse;
      entry -= j;
      for (int i = 0; i < j; i++) {
        upper[entry + i] -= gain[i] * share;
      }
      diagonal[j] -= gain[j] * share;
      gain[j] = share;
    }
    return variance;
  }

  private double marginOfFactorsAfter(double[] variances, double times) {
    double ratios = 0;
    for (int j = diagonal.length - 1; j >= 0 && ratios * AMPLE_MARGIN < 1; j--) {
      ratios += factor.varianceOf(j) / (variances[j] * times) + 1;
    }
    return 1 / ratios;
  }

  /** The bound on the rounding holds only where no product overflows or underflows. */
  static boolean isInRange(double variance) {
    return variance > 1e-150 && variance < 1e150;
  }
}
