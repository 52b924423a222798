package dev.betastream.estimation.regression;

import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.forecast.Forecaster;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import dev.betastream.state.Parts;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** One regression: what it remembers of its inputs, and what it has learnt. */
final class RegressionEstimator implements SeriesEstimator {
  private final String name;
  private final @Nullable Forecaster forecaster;
  final InputHistory history;
  final MonitoredRegression regression;

  RegressionEstimator(
      String name,
      @Nullable Forecaster forecaster,
      InputHistory history,
      MonitoredRegression regression) {
    this.name = name;
    this.forecaster = forecaster;
    this.history = history;
    this.regression = regression;
  }

  @Override
  public void check(ParsedRecord observation) throws Rejection {
    history.check(observation);
  }

  @Override
  public void plan(long slot, ParsedRecord plan) throws Rejection {
    history.plan(slot, plan);
  }

  @Override
  public void take(Position at, ParsedRecord observation, Consumer<SpecificRecord> out)
      throws Rejection {
    out.accept(regression.step(history.take(observation, at), out));
    if (!Double.isNaN(regression.dampedResponse())) {
      history.replaceResponse(regression.dampedResponse(), observation);
    }
    if (forecaster != null) {
      out.accept(
          forecaster.forecast(name, history, regression.forecastBasis(forecaster.horizon())));
    }
  }

  @Override
  public boolean hasHeldResults() {
    return regression.holdsAlerts();
  }

  @Override
  public void release(Consumer<SpecificRecord> out) {
    regression.release(history.layout(), out);
  }

  @Override
  public void save(Parts parts) {
    RegressionMapper.save(this, parts);
  }
}
