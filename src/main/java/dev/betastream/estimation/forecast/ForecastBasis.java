package dev.betastream.estimation.forecast;

import dev.betastream.kalman.Projection;

/**
 * What a forecast is made from: a regression's filter and its noise.
 *
 * @param projection in the filter's units
 * @param noise the noise variance in the filter's units
 * @param unit the factor from the filter's variances to the data's; NaN while the noise is unknown
 * @param degrees the noise's degrees of freedom, for Student's t; infinite for a normal interval
 * @param caution the part of the unit that already widens variances for those degrees
 */
public record ForecastBasis(
    Projection projection, double noise, double unit, double degrees, double caution) {

  /** An interval's reach in standard deviations, for a normal quantile. */
  public double reach(double normal) {
    return Double.isInfinite(degrees)
        ? normal
        : StudentT.quantile(normal, degrees) / Math.sqrt(caution);
  }
}
