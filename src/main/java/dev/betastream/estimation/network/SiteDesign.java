package dev.betastream.estimation.network;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.kalman.Moments;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.SpatialWeights;
import dev.betastream.model.dynamics.FilterSpecification;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns the past of a network into one site's regressors. The past is by lag, and then by site. */
public final class SiteDesign {

  final RowBuilder rowBuilder;
  private final int shock;
  private final CoefficientLayout layout;
  private final SpatialWeights weights;
  private final int depth;

  /** For each coefficient in the layout's order; null for those that are no lag. */
  private final NetworkStructure.@Nullable Lag[] lags;

  public SiteDesign(Model model, NetworkStructure structure, FilterSpecification parameters) {
    rowBuilder = new RowBuilder(model, parameters);
    layout = new InputHistory(rowBuilder).layout();
    shock =
        IntStream.range(0, layout.size())
            .filter(i -> layout.name(i).equals(NetworkStructure.SHOCK))
            .findFirst()
            .orElse(-1);
    weights = structure.weights();
    depth = structure.order().size();
    lags = new NetworkStructure.Lag[layout.size()];
    for (NetworkStructure.Lag lag : NetworkStructure.lagsOf(structure.order())) {
      IntStream.range(0, lags.length)
          .filter(i -> layout.name(i).equals(lag.name()))
          .forEach(i -> lags[i] = lag);
    }
  }

  /** The layout before any factor has met a level. Later ones only add to its end. */
  public CoefficientLayout layout() {
    return layout;
  }

  public SpatialWeights weights() {
    return weights;
  }

  public RowBuilder rowBuilder() {
    return rowBuilder;
  }

  /** The number of time lags. */
  public int depth() {
    return depth;
  }

  public NetworkStructure.@Nullable Lag lag(int coefficient) {
    return coefficient < lags.length ? lags[coefficient] : null;
  }

  /** A site's own regressors with the lags filled in, each NaN if a value that it is made of is. */
  public double[] exact(int site, double[][] past, double[] own) {
    return regressors(own, lag -> weights.mean(lag.space(), site, past[lag.time() - 1]));
  }

  /** A site's row with its lags, in which the other neighbours stand in for those that are NaN. */
  RegressionRow lenient(int site, double[][] past, RegressionRow own) {
    return own.with(
        regressors(
            own.regressors, lag -> weights.meanOfKnown(lag.space(), site, past[lag.time() - 1])));
  }

  /** The same row, in the step whose shock is being estimated. */
  RegressionRow shocked(RegressionRow row) {
    if (shock < 0) {
      return row;
    }
    double[] regressors = row.regressors.clone();
    regressors[shock] = 1;
    return row.with(regressors);
  }

  double shockVariance(Moments nextStep) {
    return shock < 0 ? 0 : nextStep.variance(shock);
  }

  /** The part of a site's value that the past explains, with NaN coefficients taken as zero. */
  double carried(int site, double[] coefficients, double[][] past) {
    double sum = 0;
    for (int i = 0; i < lags.length; i++) {
      NetworkStructure.Lag lag = lags[i];
      if (lag != null && !Double.isNaN(coefficients[i])) {
        sum += coefficients[i] * weights.mean(lag.space(), site, past[lag.time() - 1]);
      }
    }
    return sum;
  }

  /** Gives each entry of a site's row in the matrices of the lags. */
  void forEachLink(int site, double[] coefficients, Link link) {
    for (int i = 0; i < lags.length; i++) {
      NetworkStructure.Lag lag = lags[i];
      if (lag == null || Double.isNaN(coefficients[i])) {
        continue;
      }
      if (lag.space() == 0) {
        link.accept(lag.time(), site, coefficients[i]);
        continue;
      }
      SpatialWeights.Neighbours near = weights.of(lag.space(), site);
      for (int n = 0; n < near.sites.length; n++) {
        link.accept(lag.time(), near.sites[n], coefficients[i] * near.weights[n]);
      }
    }
  }

  /** Whether each coefficient of a lag is known, or is for neighbours that the site has none of. */
  boolean isDetermined(int site, double[] coefficients) {
    for (int i = 0; i < lags.length; i++) {
      NetworkStructure.Lag lag = lags[i];
      if (lag != null
          && Double.isNaN(coefficients[i])
          && (lag.space() == 0 || weights.of(lag.space(), site).sites.length > 0)) {
        return false;
      }
    }
    return true;
  }

  /** How much of one site's value some steps back a site takes on. */
  interface Link {
    void accept(int time, int from, double weight);
  }

  /** The past one step later. */
  static double[][] pushed(double[][] past, double[] newest) {
    double[][] later = new double[past.length][];
    Arrays.setAll(later, lag -> lag == 0 ? newest : past[lag - 1]);
    return later;
  }

  private double[] regressors(double[] own, ToDoubleFunction<NetworkStructure.Lag> value) {
    double[] regressors = own.clone();
    for (int i = 0; i < lags.length; i++) {
      NetworkStructure.Lag lag = lags[i];
      regressors[i] = lag == null ? (i == shock ? 0 : own[i]) : value.applyAsDouble(lag);
    }
    return regressors;
  }
}
