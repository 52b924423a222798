package dev.betastream.estimation.forecast;

import dev.betastream.kalman.Projection;
import java.util.function.DoubleSupplier;

/**
 * What a forecast is made from: a regression's filter and its noise.
 *
 * @param projection in the filter's units
 * @param noise a row's noise variance in the filter's units, from its regressors and prediction
 * @param unit the factor from the filter's variances to the data's; NaN while the noise is unknown
 * @param degrees the noise's degrees of freedom, for Student's t; infinite for a normal interval
 * @param caution the part of the unit that already widens variances for those degrees
 */
public record ForecastBasis(
    Projection projection,
    RowNoise noise,
    double unit,
    double degrees,
    double caution,
    double dispersion) {

  /** The noise variance of a row that is yet to come. */
  public interface RowNoise {
    double variance(double[] regressors, DoubleSupplier predicted);
  }

  /** An interval's reach in standard deviations, for a normal quantile. */
  public double reach(double normal) {
    return Double.isInfinite(degrees)
        ? normal
        : StudentT.like(normal).quantile(degrees) / Math.sqrt(caution);
  }
}
