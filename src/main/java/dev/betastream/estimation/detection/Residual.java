package dev.betastream.estimation.detection;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.learning.AdaptiveFilter;
import dev.betastream.estimation.learning.Innovation;

/**
 * One row's prediction error, as the detectors see it.
 *
 * @param filter the filter that made the error, which has since taken the row in
 * @param unit what turns the filter's variances into the data's. It is held while a change is
 *     suspected, so that the change cannot excuse itself
 * @param standardised the error under that unit, as a standard normal would have it
 * @param rows the rows watched so far
 * @param mayAlert false during the start-up
 */
record Residual(
    RegressionRow row,
    Innovation innovation,
    AdaptiveFilter filter,
    double unit,
    double standardised,
    long rows,
    boolean mayAlert) {

  boolean hasNoiseVariance() {
    return row.layout.observation().hasNoiseVariance();
  }

  /** An average row's noise variance under the held unit. */
  double noise() {
    return unit * innovation.averageNoise;
  }

  /** The variance of an average row's error, under some unit. */
  double variance(double someUnit) {
    return someUnit * innovation.filterVariance / innovation.rowFactor;
  }

  /** The share of the error's variance that comes from the coefficients. */
  double coefficientShare() {
    return 1 - innovation.averageNoise * innovation.rowFactor / innovation.filterVariance;
  }

  /**
   * The share of the error's variance that tells of later errors: in the start-up, only the
   * noise's.
   */
  double settledShare() {
    return mayAlert ? 1 : 1 - coefficientShare();
  }

  /** Where a change of this slope leaves the prediction as it was. */
  double pivot(int coefficient) {
    int intercept = row.layout.intercept();
    return intercept < 0 || coefficient == intercept ? 0 : filter.moments().mean(coefficient);
  }

  /** A regressor about its pivot, in units of its usual distance from there. */
  double exposure(int coefficient) {
    double pivot = pivot(coefficient);
    double meanSquare = filter.moments().meanSquare(coefficient, pivot);
    return meanSquare > 0 ? (row.regressors[coefficient] - pivot) / Math.sqrt(meanSquare) : 0;
  }
}
