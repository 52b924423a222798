package dev.betastream.regression;

import dev.betastream.kalman.Moments;
import dev.betastream.kalman.Projection;
import dev.betastream.model.Model;
import dev.betastream.model.Response;
import dev.betastream.records.Forecast;
import dev.betastream.records.ForecastCoefficient;
import dev.betastream.records.Horizon;
import dev.betastream.records.Original;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.distribution.continuous.NormalDistribution;

/** Makes the forecast record for a series as it stands. */
final class Forecaster {
  /** The relative step of the central difference that finds how a lag feeds back. */
  private static final double NUDGE = 1e-5;

  private final Design design;
  private final Model model;
  private final double quantile;

  Forecaster(Design design) {
    this.design = design;
    model = design.model();
    quantile =
        new NormalDistribution().inverseCumulativeProbability((1 + model.forecast().level()) / 2);
  }

  Forecast forecast(String series, History history, Learner learner) {
    NoiseLevel noise = learner.noise();
    double unit = noise.unit() * noise.caution();
    int horizon = model.forecast().horizon();
    Layout layout = history.layout();
    Scenario scenario = new Scenario(model, history);
    Projection projection = new Projection(learner.filter(), horizon);
    List<Horizon> horizons = new ArrayList<>(horizon);
    for (int now = 0; now < horizon; now++) {
      Moments coefficients = projection.advance().scaled(unit);
      Scenario.Step step = scenario.next();
      double[] regressors = regressors(layout, step);
      double[] feedback = new double[now];
      for (int earlier : scenario.responsesUsed()) {
        feedback[earlier] =
            feedback(
                layout,
                projection,
                step,
                scenario.step(earlier),
                projection.variance(earlier) * (Double.isNaN(unit) ? 0 : unit));
      }
      projection.respond(regressors, feedback, noise.inFilter());
      step.response = projection.mean(now);
      Horizon entry = horizon(step, projection.variance(now) * unit, noise.reach(quantile));
      entry.setAhead(now + 1);
      entry.setAssumed(scenario.assumed());
      entry.setCoefficients(Results.coefficients(layout, coefficients, ForecastCoefficient::new));
      entry.setCovariance(Results.covariance(model, coefficients, layout::reported));
      horizons.add(entry);
    }
    Position origin = history.position();
    return new Forecast(
        model.name(),
        series,
        model.time().instantOf(origin.slot()),
        model.time().indexOf(origin.slot()),
        origin.step(),
        horizons,
        Results.covariance(model, projection.responses().scaled(unit), index -> index));
  }

  private double[] regressors(Layout layout, Scenario.Step step) {
    double[] regressors = new double[layout.size()];
    if (!design.fill(layout, step, step::label, regressors)) {
      Arrays.fill(regressors, Double.NaN);
    }
    return regressors;
  }

  /** The slope of this step's response in an earlier one. */
  private double feedback(
      Layout layout,
      Projection projection,
      Scenario.Step step,
      Scenario.Step earlier,
      double variance) {
    double centre = earlier.response;
    double nudge = NUDGE * (Math.abs(centre) + Math.sqrt(variance));
    if (nudge == 0) {
      return 0;
    }
    earlier.response = centre + nudge;
    double above = projection.expected(regressors(layout, step));
    earlier.response = centre - nudge;
    double below = projection.expected(regressors(layout, step));
    earlier.response = centre;
    return (above - below) / (2 * nudge);
  }

  private Horizon horizon(Scenario.Step step, double variance, double deviations) {
    double mean = step.response;
    double reach = deviations * Math.sqrt(variance);
    Horizon horizon = new Horizon();
    if (step.isDated()) {
      horizon.setTime(model.time().instantOf(step.slot()));
      horizon.setIndex(model.time().indexOf(step.slot()));
    }
    horizon.setMean(Results.known(mean));
    horizon.setVariance(Results.known(variance));
    horizon.setLower(Results.known(mean - reach));
    horizon.setUpper(Results.known(mean + reach));
    Response response = model.formula().response();
    if (response.isTransformed() && !Double.isNaN(mean)) {
      double median = response.inOriginalUnits(mean, step);
      double first = response.inOriginalUnits(mean - reach, step);
      double second = response.inOriginalUnits(mean + reach, step);
      // A reciprocal whose interval spans zero has no bounds in the user's units.
      boolean bounded = Math.min(first, second) <= median && median <= Math.max(first, second);
      horizon.setOriginal(
          new Original(
              Results.known(median),
              bounded ? Results.known(Math.min(first, second)) : null,
              bounded ? Results.known(Math.max(first, second)) : null));
    }
    return horizon;
  }
}
