package dev.betastream.estimation.learning;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.family.Posterior;
import dev.betastream.kalman.KalmanFilter;

/** Predicts a row from what has been learnt, and measures how extreme it is. It learns nothing. */
final class RowPredictor {
  /** Errors below this share of the response are rounding. */
  private static final double ROUNDING = 1e-13;

  private final LearningPolicy policy;
  private final PerturbedFilters filters;
  private final RegressorMoments moments;
  private final NoiseVariance noise;
  private final Dispersion dispersion;

  RowPredictor(
      LearningPolicy policy,
      PerturbedFilters filters,
      RegressorMoments moments,
      NoiseVariance noise,
      Dispersion dispersion) {
    this.policy = policy;
    this.filters = filters;
    this.moments = moments;
    this.noise = noise;
    this.dispersion = dispersion;
  }

  /** Tests a row against the present state without taking it in. */
  boolean findsExtreme(RegressionRow row) {
    Innovation innovation = expect(row);
    return wrongRegressor(row, innovation) >= 0 || Math.abs(excess(row, innovation)) > 1;
  }

  Innovation expect(RegressionRow row) {
    Innovation innovation = new Innovation();
    KalmanFilter filter = filters.filter();
    if (!row.complete || !filter.predict(row.regressors)) {
      return innovation;
    }
    innovation.averageNoise = noise.average();
    if (row.layout.family().isGaussian()) {
      expectGaussian(row, innovation);
    } else if (filter.predictedVariance() <= Posterior.VAGUEST) {
      FamilyRows.expect(
          row, filter.predicted(), filter.predictedVariance(), dispersion.value, innovation);
    }
    if (!policy.needsScales()) {
      return innovation;
    }
    innovation.coefficients = filter.values();
    // The terms may cancel, so it is their size that sets the rounding.
    double size =
        (row.layout.family().isGaussian() ? Math.abs(row.response) + Math.abs(row.offset) : 0)
            + Math.abs(innovation.predicted);
    for (int i = 0; i < innovation.coefficients.length; i++) {
      double term = Math.abs(innovation.coefficients[i]) * Math.sqrt(moments.meanSquare(i, 0));
      size += Double.isNaN(term) ? 0 : term;
    }
    innovation.rounding = Math.max(ROUNDING * size, 1e-140);
    return innovation;
  }

  private void expectGaussian(RegressionRow row, Innovation innovation) {
    KalmanFilter filter = filters.filter();
    innovation.predicted = filter.predicted();
    innovation.mean = filter.predicted() + row.offset;
    if (policy.shapesNoise()) {
      innovation.learntFactor = noise.rowFactor(moments, row.regressors, filter::predicted);
    }
    innovation.rowFactor = innovation.learntFactor * noise.meanWeight / row.weight;
    innovation.filterVariance =
        filter.predictedVariance() + whiteNoise(row) * innovation.learntFactor;
    innovation.variance = innovation.filterVariance * noise.unit() * noise.caution();
  }

  /** The noise of a row of this weight that is not among the states, in the filter's units. */
  double whiteNoise(RegressionRow row) {
    return noise.inFilter() * filters.filter().dynamics().whiteShare() / row.weight;
  }

  /**
   * The extreme regressor that the response does not follow, or -1. It follows if it is no outlier,
   * and is likelier under that value than under the regressor's mean.
   */
  int wrongRegressor(RegressionRow row, Innovation innovation) {
    int extreme = moments.extremeIn(row.regressors);
    if (extreme < 0 || policy.isGiven() || !(Math.abs(excess(row, innovation)) <= 1)) {
      return extreme;
    }
    if (innovation.posterior != null) {
      return -1;
    }
    double[] usual = row.regressors.clone();
    usual[extreme] = moments.mean(extreme);
    return misfit(row.regressors, row, innovation) < misfit(usual, row, innovation) ? -1 : extreme;
  }

  /** Twice the response's negative log likelihood under these regressors, up to a constant. */
  private double misfit(double[] regressors, RegressionRow row, Innovation innovation) {
    filters.filter().predict(regressors);
    double error = row.response - filters.filter().predicted();
    double variance =
        (filters.filter().predictedVariance() + whiteNoise(row)) * unitAbove(innovation);
    return StrictMath.log(variance) + error * error / variance;
  }

  /** The error as a multiple of the limit beyond which it is damped. */
  double excess(RegressionRow row, Innovation innovation) {
    if (innovation.posterior != null) {
      return surprise(innovation.posterior) / noise.critical(RobustWeight.LIMITS);
    }
    return (row.response - innovation.predicted)
        / outlierScale(innovation, noise.unit())
        / noise.critical(RobustWeight.LIMITS);
  }

  /** A step of the response's resolution is never an outlier, however seldom it is taken. */
  double outlierScale(Innovation innovation, double unit) {
    return Math.max(
        Math.sqrt(innovation.filterVariance * unit),
        Math.max(innovation.rounding, noise.resolution.step()));
  }

  double surprise(Posterior posterior) {
    return posterior.surprise() / Math.sqrt(overdispersion());
  }

  /** By how much a family's errors have been larger than it allows. */
  double overdispersion() {
    return noise.observedUnit() > 1 ? noise.observedUnit() : 1;
  }

  /** The filter's unit, kept above zero for a series with no noise. */
  double unitAbove(Innovation innovation) {
    double least = innovation.rounding * innovation.rounding / noise.inFilter();
    return noise.unit() > least ? noise.unit() : Math.max(least, 1e-280);
  }
}
