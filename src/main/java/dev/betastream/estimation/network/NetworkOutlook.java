package dev.betastream.estimation.network;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.SingleRecordInputs;
import dev.betastream.estimation.equation.Outlook;
import dev.betastream.estimation.forecast.CombinedPath;
import dev.betastream.estimation.forecast.ForecastCombination;
import dev.betastream.estimation.forecast.FutureRegressors;
import dev.betastream.estimation.observation.ObservationModel;
import dev.betastream.estimation.observation.Predictive;
import dev.betastream.kalman.Moments;
import dev.betastream.model.Model;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A network run ahead, by iterating Y(t) = c + Σ A(s) Y(t − s), where A(s) = Σ Φ(s,k) W(k)
 * (Saint-Frard 2011, section 2.2). Horizons are counted from zero. A self-tuned site's forecast
 * goes through its {@link CombinedPath} before it serves as a lag.
 *
 * <p>Errors pass through the lags as if every step had the noise of the first. A step's own noise,
 * which a weight or a family's mean may change, is then put in place of that.
 */
final class NetworkOutlook {
  private final SiteDesign design;
  private final NetworkStep network;
  private final ObservationModel observation;
  private final ForecastErrors errors;

  // By site.
  final List<Outlook> outlooks;
  private final @Nullable CombinedPath[] paths;
  private final @Nullable RegressionRow[] lastRows;
  private final double[] autocorrelations;

  /** What a site's own filter has of the noise to come, which the errors carry themselves. */
  private final double[] inFilter;

  // By horizon and site. A scale turns an error on the scale of the link into the response's: as
  // the equation has it, and as it is published.
  final Moments[][] coefficients;
  final Predictive[][] responses;
  private final double[][] ownScales;
  private final double[][] scales;

  /** By horizon: see {@link #commonShare}. */
  private final double[] commonShares;

  /** The inputs are by site and horizon, and the values by site and coefficient. */
  NetworkOutlook(
      Model model,
      SiteDesign design,
      NetworkStep network,
      List<List<FutureRegressors.Step>> inputs,
      double[][] values) {
    this.design = design;
    this.network = network;
    observation = design.layout().observation();
    int count = network.sites.size();
    int horizon = inputs.get(0).size();
    outlooks = network.regressions.stream().map(each -> each.forecasting().outlook(0)).toList();
    paths = new CombinedPath[count];
    lastRows = new RegressionRow[count];
    for (int i = 0; i < count; i++) {
      SiteState site = network.sites.get(i);
      paths[i] =
          site.combination == null
              ? null
              : new CombinedPath(site.combination, model, model.forecast().horizon());
      lastRows[i] = site.lastRow;
    }
    autocorrelations =
        network.sites.stream().mapToDouble(network.shared::autocorrelation).toArray();
    inFilter = new double[count];
    coefficients = new Moments[horizon][count];
    responses = new Predictive[horizon][count];
    ownScales = new double[horizon][count];
    scales = new double[horizon][count];
    commonShares = new double[horizon];

    double[][] past = network.past();
    Outlook.Step[] first = expect(0, past, inputs);
    errors = errorsFrom(first, values);
    for (int h = 0; h < horizon; h++) {
      Outlook.Step[] steps = h == 0 ? first : expect(h, past, inputs);
      errors.advance(spreads(steps));
      double[] lags = new double[count];
      for (int i = 0; i < count; i++) {
        lags[i] =
            respond(i, h, steps[i], first[i], design.lenient(i, past, inputs.get(i).get(h).row()));
      }
      commonShares[h] = model.output().covariance() ? commonShare(h) : 0;
      past = SiteDesign.pushed(past, lags);
    }
  }

  /** Of one site's responses at two horizons; NaN if either is unknown. */
  double overTime(int site, int horizon, int other) {
    double own =
        errors.covariance(site, horizon, site, other)
            * ownScales[horizon][site]
            * ownScales[other][site];
    CombinedPath path = paths[site];
    return path == null ? own : path.covariance(horizon, other, own);
  }

  /** Of two sites' responses at one horizon. */
  double covariance(int site, int other, int horizon) {
    return published(errors.covariance(site, horizon, other, horizon), site, other, horizon);
  }

  /** See {@link ForecastErrors#covarianceGiven}. */
  double covarianceGiven(double correlation, int site, int other, int horizon) {
    return published(
        errors.covarianceGiven(correlation, site, other, horizon), site, other, horizon);
  }

  private double published(double onLink, int site, int other, int horizon) {
    double own = onLink * scales[horizon][site] * scales[horizon][other];
    double most =
        Math.sqrt(responses[horizon][site].variance() * responses[horizon][other].variance());
    return commonShares[horizon] == 0 ? own : own + commonShares[horizon] * (most - own);
  }

  /**
   * How far the correlations are moved towards one. Slow swings that all sites share hardly show in
   * the errors of one step, from which the equation's come. So the variance of the sum over sites
   * is raised to the share of its greatest possible value that smoothers have seen it to have.
   */
  private double commonShare(int horizon) {
    ForecastCombination ofMean = network.shared.ofMean;
    if (ofMean == null) {
      return 0;
    }
    double meanDeviation =
        network.sites.stream()
            .mapToDouble(
                site ->
                    site.combination == null ? Double.NaN : site.combination.deviation(horizon + 1))
            .filter(Double::isFinite)
            .average()
            .orElse(Double.NaN);
    double deviations =
        Arrays.stream(responses[horizon])
            .mapToDouble(response -> orZero(Math.sqrt(response.variance())))
            .sum();
    double seen = deviations * ofMean.deviation(horizon + 1) / meanDeviation;
    double modelled =
        errors.varianceOfSum(
            Arrays.stream(scales[horizon]).map(NetworkOutlook::orZero).toArray(), horizon);
    return Math.max(
        0, Math.min(1, orZero((seen * seen - modelled) / (deviations * deviations - modelled))));
  }

  private Outlook.Step[] expect(
      int horizon, double[][] past, List<List<FutureRegressors.Step>> inputs) {
    Outlook.Step[] steps = new Outlook.Step[paths.length];
    for (int i = 0; i < steps.length; i++) {
      coefficients[horizon][i] = outlooks.get(i).advance();
      RegressionRow row = design.lenient(i, past, inputs.get(i).get(horizon).row());
      steps[i] = outlooks.get(i).expect(network.shared.asTaken(row, lastRows[i]));
    }
    return steps;
  }

  private ForecastErrors errorsFrom(Outlook.Step[] first, double[][] values) {
    double[] lagSlopes = new double[first.length];
    double[][] noise = ErrorCorrelations.factor(network.sites);
    for (int i = 0; i < first.length; i++) {
      lagSlopes[i] = orZero(observation.lagSlope(oneStep(first[i]).mean(), first[i].row.weight));
      double spread =
          Math.sqrt(orZero(first[i].shockVariance() + design.shockVariance(coefficients[0][i])));
      double[] row = noise[i];
      Arrays.setAll(row, j -> row[j] * spread);
    }
    return new ForecastErrors(
        design, values, noise, autocorrelations, lagSlopes, network.shared.pooled != null);
  }

  /** How uncertain the coefficients leave each site's mean. */
  private double[] spreads(Outlook.Step[] steps) {
    double[] spreads = new double[steps.length];
    for (int i = 0; i < steps.length; i++) {
      if (network.shared.pooled == null && autocorrelations[i] != 0) {
        inFilter[i] =
            inFilter[i] * autocorrelations[i] * autocorrelations[i] + steps[i].shockVariance();
      }
      spreads[i] = Math.sqrt(Math.max(0, orZero(steps[i].fittedVariance() - inFilter[i])));
    }
    return spreads;
  }

  /** Forecasts a site's response, and returns it as the next step's lag. */
  private double respond(
      int site, int horizon, Outlook.Step step, Outlook.Step first, RegressionRow inputs) {
    double carried = errors.covariance(site, horizon, site, horizon);
    Predictive own =
        step.response(
            Math.max(0, carried + (step.shockVariance() - orZero(first.shockVariance()))));
    CombinedPath path = paths[site];
    Predictive response =
        path == null
            ? own
            : path.add(step, own, new SingleRecordInputs(null, inputs.position.slot(), true));
    responses[horizon][site] = response;
    ownScales[horizon][site] = scale(own, carried);
    scales[horizon][site] = scale(response, carried);
    Predictive lag = path == null ? oneStep(step) : response;
    if (!Double.isNaN(lag.mean())) {
      lastRows[site] = inputs.observing(lag.mean(), inputs.layout);
    }
    return observation.asLag(lag.mean(), lag.variance(), inputs.weight);
  }

  private static double scale(Predictive response, double linkVariance) {
    double variance = Double.isNaN(response.mean()) ? Double.NaN : response.variance();
    return variance == linkVariance ? 1 : Math.sqrt(variance / linkVariance);
  }

  private static Predictive oneStep(Outlook.Step step) {
    return step.response(step.fittedVariance() + step.shockVariance());
  }

  private static double orZero(double value) {
    return Double.isFinite(value) ? value : 0;
  }
}
