package dev.betastream.estimation.forecast;

import dev.betastream.kalman.Projection;

/**
 * A regression's coefficients and noise from now on.
 *
 * @param projection in the filter's units
 * @param noise in the filter's units
 * @param unit what turns those into the data's; NaN while the noise is unknown
 * @param degrees of freedom of the noise, for the t in an interval; infinite for a normal
 * @param caution the part of the unit that already allows for them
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
