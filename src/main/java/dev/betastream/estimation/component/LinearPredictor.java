package dev.betastream.estimation.component;

import java.util.function.DoubleSupplier;

/** The sum of the components' effects on one row, on the scale of the link. NaN is unknown. */
public final class LinearPredictor {
  /** How many steps the row is after the last that was reached. */
  final int ahead;

  /** What the coefficients expect at that step, with every regressor at its mean. */
  final DoubleSupplier level;

  double fitted;
  double variance;
  double offset;
  double noiseFactor = 1;

  // The share of a forecast's variance that is the filter's, and what takes the rest's place.
  double filtersShare = 1;
  double otherVariance;

  /** For a row of the step that has been reached. */
  public LinearPredictor() {
    this(0, () -> Double.NaN);
  }

  /** For a forecast. */
  public LinearPredictor(int ahead, DoubleSupplier level) {
    this.ahead = ahead;
    this.level = level;
  }

  /** The regressors times the coefficients, with any autocorrelated noise. */
  public double fitted() {
    return fitted;
  }

  /** The variance of that, in the filter's units. */
  public double variance() {
    return variance;
  }

  /** The effects that the filter takes as known. */
  public double offset() {
    return offset;
  }

  /** The row's noise variance as a multiple of an average step's. */
  public double noiseFactor() {
    return noiseFactor;
  }

  /** The variance of a forecast's error, given what the filter alone would have for it. */
  public double errorVariance(double ofFilter) {
    return filtersShare == 1
        ? ofFilter
        : filtersShare * ofFilter + (1 - filtersShare) * otherVariance;
  }
}
