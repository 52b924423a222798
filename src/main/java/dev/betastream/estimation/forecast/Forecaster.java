package dev.betastream.estimation.forecast;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.results.NullableDoubleList;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.Moments;
import dev.betastream.kalman.Projection;
import dev.betastream.model.Model;
import dev.betastream.records.Forecast;
import dev.betastream.records.ForecastCoefficient;
import dev.betastream.records.Horizon;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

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

  public Forecast forecast(String series, InputHistory history, ForecastBasis forecastBasis) {
    double unit = forecastBasis.unit();
    int horizon = model.forecast().horizon();
    CoefficientLayout layout = history.layout();
    FutureInputs scenario = new FutureInputs(model, history, fieldLists);
    Projection projection = forecastBasis.projection();
    List<Horizon> horizons = new ArrayList<>(horizon);
    for (int now = 0; now < horizon; now++) {
      Moments coefficients = projection.advance().scaled(unit);
      FutureInputs.Step step = scenario.next();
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
      projection.respond(
          regressors,
          feedback,
          forecastBasis.noise().variance(regressors, () -> projection.expected(regressors)));
      step.response = projection.mean(now);
      Horizon entry =
          intervals.horizon(
              now + 1,
              step,
              step.response,
              projection.variance(now) * unit,
              forecastBasis.reach(intervals.quantile()));
      entry.setAssumed(scenario.assumed());
      entry.setCoefficients(
          ResultRecords.coefficients(layout, coefficients, ForecastCoefficient::new));
      entry.setCovariance(ResultRecords.covariance(model, coefficients, layout));
      horizons.add(entry);
    }
    Forecast forecast = intervals.forecast(series, history.position(), horizons);
    if (model.output().covariance()) {
      forecast.setCovariance(NullableDoubleList.rowsOf(projection.covariance(unit), horizon));
    }
    return forecast;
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
    double above = projection.expected(regressors(layout, step));
    earlier.response = centre - delta;
    double below = projection.expected(regressors(layout, step));
    earlier.response = centre;
    return (above - below) / (2 * delta);
  }

  public int horizon() {
    return model.forecast().horizon();
  }
}
