package dev.betastream.batch;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.model.dynamics.FilterSpecification;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All the rows of one series.
 *
 * @param layout the coefficients at the last row
 */
public record Sample(
    String series,
    @Nullable String site,
    FilterSpecification parameters,
    CoefficientLayout layout,
    List<RegressionRow> rows) {

  /** The rows that tell something, each with every coefficient. */
  public List<RegressionRow> usable() {
    return rows.stream().filter(RegressionRow::isUsable).map(row -> row.widenedTo(layout)).toList();
  }

  /** The mean square of each regressor where it is not zero; zero if it always is. */
  public double[] meanSquares() {
    double[] sums = new double[layout.size()];
    int[] counts = new int[sums.length];
    for (RegressionRow row : rows) {
      for (int i = 0; row.isUsable() && i < row.regressors.length; i++) {
        sums[i] += row.regressors[i] * row.regressors[i];
        counts[i] += row.regressors[i] == 0 ? 0 : 1;
      }
    }
    Arrays.setAll(sums, i -> sums[i] / Math.max(1, counts[i]));
    return sums;
  }

  /** The response's mean square, or one if that is zero. */
  public double responseSquare() {
    double mean =
        rows.stream()
            .filter(RegressionRow::isUsable)
            .mapToDouble(row -> row.response * row.response)
            .average()
            .orElse(0);
    return mean > 1e-200 ? mean : 1;
  }
}
