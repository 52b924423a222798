package dev.betastream.estimation.design;

import dev.betastream.model.time.Position;
import java.util.Arrays;

/**
 * One observation as the filter sees it. The regressors are in the layout's order.
 *
 * <p>The response is NaN when missing. A row is complete when it has every regressor.
 */
public final class RegressionRow {
  public final CoefficientLayout layout;
  public final Position position;

  /** The steps since the series' previous row; zero for its first. */
  public final long elapsed;

  public final double[] regressors;
  public final boolean complete;
  public final double response;

  public RegressionRow(
      CoefficientLayout layout,
      Position position,
      long elapsed,
      double[] regressors,
      boolean complete,
      double response) {
    this.layout = layout;
    this.position = position;
    this.elapsed = elapsed;
    this.regressors = regressors;
    this.complete = complete;
    this.response = response;
  }

  /** Whether the row tells anything about the coefficients. */
  public boolean isUsable() {
    return complete && !Double.isNaN(response);
  }

  /** The same row under a layout with later levels, at none of which it is. */
  public RegressionRow widenedTo(CoefficientLayout wider) {
    return new RegressionRow(
        wider, position, elapsed, Arrays.copyOf(regressors, wider.size()), complete, response);
  }
}
