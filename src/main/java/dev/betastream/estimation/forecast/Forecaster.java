package dev.betastream.estimation.forecast;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.family.Family;
import dev.betastream.estimation.results.NullableDoubleList;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.Moments;
import dev.betastream.kalman.Projection;
import dev.betastream.model.Model;
import dev.betastream.model.time.Position;
import dev.betastream.records.Forecast;
import dev.betastream.records.ForecastCoefficient;
import dev.betastream.records.Horizon;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Makes the forecast record of one regression. A lag of the response takes that response's own
 * forecast, and its uncertainty is carried by the delta method.
 */
public final class Forecaster {
  /** The relative step of the central difference that finds how a lag feeds back. */
  private static final double RELATIVE_STEP = 1e-5;

  private final RowBuilder rowBuilder;
  private final Model model;
  private final ForecastIntervals intervals;
  private final FutureInputs.FieldLists fieldLists;

  public Forecaster(RowBuilder rowBuilder) {
    this.rowBuilder = rowBuilder;
    model = rowBuilder.model();
    intervals = new ForecastIntervals(model);
    fieldLists = new FutureInputs.FieldLists(model.formula());
  }

  public Forecast forecast(String series, InputHistory history, ForecastBasis basis) {
    return forecast(series, history, basis, null, new double[0]);
  }

  /** The same for a model with seasons, whose regressors have these means. */
  public Forecast forecast(
      String series,
      InputHistory history,
      ForecastBasis basis,
      @Nullable SeasonalOutlook seasons,
      double[] means) {
    double unit = basis.unit();
    int horizon = model.forecast().horizon();
    CoefficientLayout layout = history.layout();
    Family family = layout.family();
    FutureInputs scenario = new FutureInputs(model, history, fieldLists);
    Projection projection = basis.projection();
    List<Horizon> horizons = new ArrayList<>(horizon);
    // What turns each step's deviation in the projection into the response's.
    double[] scales = new double[horizon];
    for (int now = 0; now < horizon; now++) {
      Moments coefficients = projection.advance().scaled(unit);
      FutureInputs.Step step = scenario.next();
      double[] regressors = regressors(layout, step);
      double weight = rowBuilder.weight(step);
      double shift =
          rowBuilder.offset(step)
              + (seasons == null
                  ? 0
                  : seasons.shift(now + 1, step, () -> projection.expected(means)));
      double[] feedback = new double[now];
      for (int earlier : scenario.responsesUsed()) {
        double slope = family.isGaussian() ? 1 : scales[earlier];
        feedback[earlier] =
            slope
                * feedback(
                    layout,
                    projection,
                    step,
                    scenario.step(earlier),
                    slope * slope * projection.variance(earlier) * (Double.isNaN(unit) ? 0 : unit));
      }
      Horizon entry;
      if (family.isGaussian()) {
        double noise =
            basis.noise().variance(regressors, () -> projection.expected(regressors)) / weight;
        projection.respond(
            regressors,
            feedback,
            seasons == null ? noise : noise * seasons.noiseFactor(step.slot(), step.step()));
        step.response = projection.mean(now) + shift;
        double own = projection.variance(now) * unit;
        double variance = seasons == null ? own : seasons.variance(now + 1, step, own);
        scales[now] = seasons == null ? 1 : Math.sqrt(variance / own);
        entry =
            intervals.horizon(
                now + 1, step, step.response, variance, basis.reach(intervals.quantile()));
      } else {
        double eta = projection.expected(regressors) + shift;
        // No trials leave nothing to vary, whatever noise stands in.
        double noise =
            weight == 0
                ? 0
                : family.workingVariance(family.mean(eta, weight), weight, basis.dispersion());
        projection.respond(regressors, feedback, noise);
        Family.Predictive response =
            family.predict(
                eta,
                Math.max(projection.expectedVariance(), projection.variance(now) - noise),
                weight,
                basis.dispersion());
        step.response = response.mean();
        scales[now] = weight == 0 ? 0 : family.slope(response.mean(), weight);
        entry = intervals.horizon(now + 1, step, response);
      }
      entry.setAssumed(scenario.assumed());
      entry.setCoefficients(
          ResultRecords.coefficients(layout, coefficients, ForecastCoefficient::new));
      entry.setCovariance(ResultRecords.covariance(model, coefficients, layout));
      if (seasons != null) {
        seasons.report(
            step.slot(), step.step(), layout, entry.getCoefficients(), ForecastCoefficient::new);
        entry.setCovariance(
            seasons.widened(step.slot(), step.step(), layout, entry.getCovariance()));
      }
      horizons.add(entry);
    }
    Forecast forecast = intervals.forecast(series, history.position(), horizons);
    if (model.output().covariance()) {
      forecast.setCovariance(
          NullableDoubleList.rowsOf(
              covariance(projection.covariance(unit), scales, horizons), horizon));
    }
    return forecast;
  }

  /**
   * The covariance across steps in the response's units: by the delta method, with the published
   * variances.
   */
  private static double[] covariance(double[] projected, double[] scales, List<Horizon> horizons) {
    for (int i = 0; i < scales.length; i++) {
      for (int j = 0; j < scales.length; j++) {
        projected[i * scales.length + j] *= scales[i] * scales[j];
      }
      projected[i * (scales.length + 1)] =
          Objects.requireNonNullElse(horizons.get(i).getVariance(), Double.NaN);
    }
    return projected;
  }

  private double[] regressors(CoefficientLayout layout, FutureInputs.Step step) {
    double[] regressors = new double[layout.size()];
    if (!rowBuilder.fill(layout, step, step::label, regressors)) {
      Arrays.fill(regressors, Double.NaN);
    }
    return regressors;
  }

  /** The slope of this step's response in an earlier one. */
  private double feedback(
      CoefficientLayout layout,
      Projection projection,
      FutureInputs.Step step,
      FutureInputs.Step earlier,
      double variance) {
    double centre = earlier.response;
    double delta = RELATIVE_STEP * (Math.abs(centre) + Math.sqrt(variance));
    if (delta == 0) {
      return 0;
    }
    earlier.response = centre + delta;
    double above = projection.expected(regressors(layout, step)) + rowBuilder.offset(step);
    earlier.response = centre - delta;
    double below = projection.expected(regressors(layout, step)) + rowBuilder.offset(step);
    earlier.response = centre;
    return (above - below) / (2 * delta);
  }

  public int horizon() {
    return model.forecast().horizon();
  }

  /** Whether a step's forecast would be emitted. */
  public boolean isDue(Position previous, Position at) {
    return model.output().isDue(previous, at);
  }
}
