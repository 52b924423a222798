package dev.betastream.estimation.regression;

import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.forecast.Forecaster;
import dev.betastream.estimation.season.Seasons;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.state.Parts;
import java.util.Arrays;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** One regression: what it remembers of its inputs, and what it has learnt. */
final class RegressionEstimator implements SeriesEstimator {
  private final String name;
  private final @Nullable Forecaster forecaster;
  private final boolean forecastsLastOnly;
  final InputHistory history;
  final MonitoredRegression regression;
  final @Nullable Seasons seasons;

  /** Whether the last row's forecast has been put off. */
  private boolean owesForecast;

  private @Nullable Forecast owed;

  RegressionEstimator(
      String name,
      @Nullable Forecaster forecaster,
      boolean forecastsLastOnly,
      InputHistory history,
      MonitoredRegression regression,
      @Nullable Seasons seasons) {
    this.name = name;
    this.forecaster = forecaster;
    this.forecastsLastOnly = forecastsLastOnly;
    this.history = history;
    this.regression = regression;
    this.seasons = seasons;
  }

  @Override
  public void check(ParsedRecord observation) throws Rejection {
    history.check(observation);
  }

  @Override
  public void plan(long slot, ParsedRecord plan) throws Rejection {
    settleForecast();
    history.plan(slot, plan);
  }

  @Override
  public void take(Position at, ParsedRecord observation, Consumer<SpecificRecord> out)
      throws Rejection {
    RegressionRow row = history.take(observation, at);
    out.accept(seasons == null ? regression.step(row, out) : step(row, seasons, out));
    if (!Double.isNaN(regression.dampedResponse())) {
      history.replaceResponse(regression.dampedResponse(), observation);
    }
    owesForecast = forecastsLastOnly;
    if (forecaster != null && !forecastsLastOnly) {
      out.accept(forecast(forecaster));
    }
  }

  @Override
  public boolean hasHeldResults() {
    return regression.holdsAlerts();
  }

  @Override
  public void release(Consumer<SpecificRecord> out) {
    regression.release(history.layout(), out);
    settleForecast();
    if (owed != null) {
      out.accept(owed);
    }
  }

  @Override
  public void save(Parts parts) {
    RegressionMapper.save(this, parts);
  }

  private Estimate step(RegressionRow row, Seasons seasons, Consumer<SpecificRecord> out) {
    RegressionRow adjusted = seasons.adjust(row);
    long slot = row.position.slot();
    long step = row.position.step();
    Estimate estimate = regression.step(adjusted, out);
    if (estimate.getNoiseVariance() != null) {
      estimate.setNoiseVariance(estimate.getNoiseVariance() * seasons.noiseFactor(slot, step));
    }
    seasons.learn(row, regression.lastInnovation(), regression.adaptiveFilter());
    seasons.report(slot, step, row.layout, estimate.getCoefficients(), Coefficient::new);
    estimate.setCovariance(seasons.widened(slot, step, row.layout, estimate.getCovariance()));
    return estimate;
  }

  private void settleForecast() {
    owed = owesForecast && forecaster != null ? forecast(forecaster) : owed;
    owesForecast = false;
  }

  private Forecast forecast(Forecaster forecaster) {
    CoefficientLayout layout = history.layout();
    double[] means = new double[seasons == null ? 0 : layout.size()];
    Arrays.setAll(
        means, i -> i == layout.intercept() ? 1 : regression.adaptiveFilter().moments().mean(i));
    return forecaster.forecast(
        name, history, regression.forecastBasis(forecaster.horizon()), seasons, means);
  }
}
