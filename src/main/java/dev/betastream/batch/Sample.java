package dev.betastream.batch;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.observation.ObservationModels;
import dev.betastream.kalman.Centres;
import dev.betastream.model.Model;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.dynamics.ResponseLaw;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All the rows of one series.
 *
 * @param layout the coefficients at the last row
 * @param means of the regressors, over the rows that tell something
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Sample(
    Model model,
    String series,
    @Nullable String site,
    FilterSpecification parameters,
    CoefficientLayout layout,
    List<RegressionRow> rows,
    double[] means) {
  public Sample(
      Model model,
      String series,
      @Nullable String site,
      FilterSpecification parameters,
      CoefficientLayout layout,
      List<RegressionRow> rows) {
    this(
        model,
        series,
        site,
        parameters,
        layout,
        rows,
        IntStream.range(0, layout.size())
            .mapToDouble(i -> regressor(rows, i).average().orElse(0))
            .toArray());
  }

  /** The same rows under constant coefficients and white noise. */
  public Sample constant() {
    ResponseLaw law = parameters.law().with(null);
    CoefficientLayout constant = layout.constant(law);
    return new Sample(
        model,
        series,
        site,
        ObservationModels.constant(law),
        constant,
        rows.stream().map(row -> row.widenedTo(constant)).toList(),
        means);
  }

  /** The rows of one series or site, each {@link RegressionRow#whitened}. */
  public static List<RegressionRow> whitened(List<RegressionRow> rows, double autocorrelation) {
    List<RegressionRow> white = new ArrayList<>(rows.size());
    RegressionRow earlier = null;
    for (RegressionRow row : rows) {
      white.add(autocorrelation == 0 ? row : row.whitened(earlier, autocorrelation));
      earlier = row.isUsable() ? row : earlier;
    }
    return white;
  }

  /** The rows that tell something, each with every coefficient. */
  public List<RegressionRow> usable() {
    return rows.stream().filter(RegressionRow::isUsable).map(row -> row.widenedTo(layout)).toList();
  }

  public double mean(int coefficient) {
    return means[coefficient];
  }

  /** A regressor's standard deviation. */
  public double spread(int coefficient) {
    double mean = mean(coefficient);
    return Math.sqrt(
        regressor(rows, coefficient)
            .map(value -> (value - mean) * (value - mean))
            .average()
            .orElse(0));
  }

  private static DoubleStream regressor(List<RegressionRow> rows, int coefficient) {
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
