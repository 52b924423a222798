package dev.betastream.estimation.network;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.equation.Outlook;
import dev.betastream.estimation.forecast.FutureRegressors;
import dev.betastream.estimation.observation.ObservationModel;
import dev.betastream.estimation.observation.Predictive;
import dev.betastream.kalman.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A network run ahead, by iterating Y(t) = c + Σ A(s) Y(t − s), where A(s) = Σ Φ(s,k) W(k)
 * (Saint-Frard 2011, section 2.2). Horizons are counted from zero.
 *
 * <p>Errors pass through the lags as if every step had the noise of the first. A step's own noise,
 * which a weight or a family's mean may change, is then put in place of that.
 */
final class NetworkOutlook {
  private final SiteDesign design;
  private final NetworkStep network;
  private final ObservationModel observation;
  private final ForecastErrors errors;
  final List<Outlook> outlooks;

  // By horizon and site. A scale turns an error on the scale of the link into the response's.
  final Moments[][] coefficients;
  final Predictive[][] responses;
  private final double[][] scales;

  /** The inputs are by site and horizon, and the values by site and coefficient. */
  NetworkOutlook(
      SiteDesign design,
      NetworkStep network,
      List<List<FutureRegressors.Step>> inputs,
      double[][] values) {
    this.design = design;
    this.network = network;
    observation = design.layout().observation();
    int count = network.sites.size();
    int horizon = inputs.get(0).size();
    outlooks = network.regressions.stream().map(each -> each.equation().outlook(0)).toList();
    coefficients = new Moments[horizon][count];
    responses = new Predictive[horizon][count];
    scales = new double[horizon][count];
    Outlook.Step[][] steps = iterate(inputs);

    double[] autocorrelations =
        network.sites.stream().mapToDouble(network.shared::autocorrelation).toArray();
    double[] lagSlopes = new double[count];
    double[][] noise = ErrorCorrelations.factor(network.sites);
    for (int i = 0; i < count; i++) {
      lagSlopes[i] =
          orZero(observation.lagSlope(responses[0][i].mean(), inputs.get(i).get(0).row().weight));
      double spread =
          Math.sqrt(orZero(steps[0][i].shockVariance() + design.shockVariance(coefficients[0][i])));
      double[] row = noise[i];
      Arrays.setAll(row, j -> row[j] * spread);
    }
    errors =
        new ForecastErrors(
            design, values, noise, autocorrelations, lagSlopes, network.shared.pooled != null);
    // What a site's own filter has of the noise to come, which the errors carry themselves.
    double[] inFilter = new double[count];
    for (int h = 0; h < horizon; h++) {
      double[] spreads = new double[count];
      for (int i = 0; i < count; i++) {
        if (network.shared.pooled == null && autocorrelations[i] != 0) {
          inFilter[i] =
              inFilter[i] * autocorrelations[i] * autocorrelations[i] + steps[h][i].shockVariance();
        }
        spreads[i] = Math.sqrt(Math.max(0, orZero(steps[h][i].fittedVariance() - inFilter[i])));
      }
      errors.advance(spreads);
      for (int i = 0; i < count; i++) {
        double carried = errors.covariance(i, h, i, h);
        double own = steps[h][i].shockVariance() - orZero(steps[0][i].shockVariance());
        responses[h][i] = steps[h][i].response(Math.max(0, carried + own));
        double variance =
            Double.isNaN(responses[h][i].mean()) ? Double.NaN : responses[h][i].variance();
        scales[h][i] = variance == carried ? 1 : Math.sqrt(variance / carried);
      }
    }
  }

  /** Of one site's response at one horizon and another's at another; NaN if either is unknown. */
  double covariance(int site, int horizon, int other, int otherHorizon) {
    return errors.covariance(site, horizon, other, otherHorizon)
        * scales[horizon][site]
        * scales[otherHorizon][other];
  }

  /** See {@link ForecastErrors#covarianceGiven}. */
  double covarianceGiven(double correlation, int site, int other, int horizon) {
    return errors.covarianceGiven(correlation, site, other, horizon)
        * scales[horizon][site]
        * scales[horizon][other];
  }

  /** Finds each step's means, which are the next one's lags. */
  private Outlook.Step[][] iterate(List<List<FutureRegressors.Step>> inputs) {
    int count = network.sites.size();
    Outlook.Step[][] steps = new Outlook.Step[responses.length][count];
    List<@Nullable RegressionRow> lastRows = new ArrayList<>();
    network.sites.forEach(site -> lastRows.add(site.lastRow));
    double[][] past = network.past();
    for (int h = 0; h < steps.length; h++) {
      double[] lags = new double[count];
      for (int i = 0; i < count; i++) {
        coefficients[h][i] = outlooks.get(i).advance();
        RegressionRow row = design.lenient(i, past, inputs.get(i).get(h).row());
        Outlook.Step step = outlooks.get(i).expect(network.shared.asTaken(row, lastRows.get(i)));
        Predictive response = step.response(step.fittedVariance() + step.shockVariance());
        steps[h][i] = step;
        responses[h][i] = response;
        lags[i] = observation.asLag(response.mean(), response.variance(), row.weight);
        if (!Double.isNaN(response.mean())) {
          lastRows.set(i, row.observing(response.mean(), row.layout));
        }
      }
      past = SiteDesign.pushed(past, lags);
    }
    return steps;
  }

  private static double orZero(double value) {
    return Double.isFinite(value) ? value : 0;
  }
}
