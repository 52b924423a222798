package dev.betastream.batch;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.kalman.Centres;
import dev.betastream.model.dynamics.FilterSpecification;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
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

  /** A regressor's mean over the rows that tell something. */
  public double mean(int coefficient) {
    return regressor(coefficient).average().orElse(0);
  }

  /** Its standard deviation. */
  public double spread(int coefficient) {
    double mean = mean(coefficient);
    return Math.sqrt(
        regressor(coefficient).map(value -> (value - mean) * (value - mean)).average().orElse(0));
  }

  private DoubleStream regressor(int coefficient) {
    return rows.stream()
        .filter(RegressionRow::isUsable)
        .mapToDouble(row -> coefficient < row.regressors.length ? row.regressors[coefficient] : 0);
  }

  public Centres centres() {
    return layout.centres(false, this::mean);
  }

  /**
   * The mean square of each regressor about its centre, where it is not there; zero if it always
   * is.
   */
  public double[] meanSquares() {
    Centres centres = centres();
    double[] sums = new double[layout.size()];
    int[] counts = new int[sums.length];
    for (RegressionRow row : rows) {
      for (int i = 0; row.isUsable() && i < row.regressors.length; i++) {
        double distance = row.regressors[i] - centres.get(i);
        sums[i] += distance * distance;
        counts[i] += distance == 0 ? 0 : 1;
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
