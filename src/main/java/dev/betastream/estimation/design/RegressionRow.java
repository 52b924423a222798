package dev.betastream.estimation.design;

import dev.betastream.estimation.family.Family;
import dev.betastream.model.time.Position;
import java.util.Arrays;

/**
 * One observation as the filter sees it. The regressors are in the layout's order.
 *
 * <p>The response is NaN when missing, or when its weight is zero. A Gaussian one is less its
 * offset. A row is complete when it has every regressor.
 */
public final class RegressionRow {
  public final CoefficientLayout layout;
  public final Position position;

  /** The steps since the series' previous row; zero for its first. */
  public final long elapsed;

  public final double[] regressors;
  public final boolean complete;
  public final double response;

  /** The response as it came. */
  public final double observed;

  public final double offset;

  /** What divides the noise variance, or a binomial's trials. */
  public final double weight;

  public RegressionRow(
      CoefficientLayout layout,
      Position position,
      long elapsed,
      double[] regressors,
      boolean complete,
      double observed) {
    this(layout, position, elapsed, regressors, complete, observed, 0, 1);
  }

  public RegressionRow(
      CoefficientLayout layout,
      Position position,
      long elapsed,
      double[] regressors,
      boolean complete,
      double observed,
      double offset,
      double weight) {
    this.layout = layout;
    this.position = position;
    this.elapsed = elapsed;
    this.regressors = regressors;
    this.complete = complete && !Double.isNaN(offset) && !Double.isNaN(weight);
    this.observed = observed;
    this.offset = offset;
    this.weight = weight;
    response =
        weight == 0 ? Double.NaN : layout.family().isGaussian() ? observed - offset : observed;
  }

  /** Whether the row tells anything about the coefficients. */
  public boolean isUsable() {
    return complete && !Double.isNaN(response);
  }

  /** The same row under a layout with later levels, at none of which it is. */
  public RegressionRow widenedTo(CoefficientLayout wider) {
    return new RegressionRow(
        wider,
        position,
        elapsed,
        Arrays.copyOf(regressors, wider.size()),
        complete,
        observed,
        offset,
        weight);
  }

  /** The same row, so many steps after the one before. */
  public RegressionRow after(long steps) {
    return new RegressionRow(
        layout, position, steps, regressors, complete, observed, offset, weight);
  }

  /** The same row with more offset, and with its noise variance multiplied by a factor. */
  public RegressionRow adjusted(double effect, double noiseFactor) {
    return new RegressionRow(
        layout,
        position,
        elapsed,
        regressors,
        complete,
        observed,
        offset + effect,
        weight / noiseFactor);
  }

  /** What the row says by itself of its regressors times the coefficients. */
  public Family.Reading alone(double dispersion) {
    Family.Reading reading = layout.family().alone(observed, weight, dispersion);
    return new Family.Reading(reading.value() - offset, reading.variance());
  }
}
