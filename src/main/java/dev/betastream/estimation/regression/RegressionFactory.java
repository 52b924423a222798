package dev.betastream.estimation.regression;

import dev.betastream.estimation.EstimatorFactory;
import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.component.Components;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.InputMapper;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.forecast.ForecastCombination;
import dev.betastream.estimation.forecast.Forecaster;
import dev.betastream.model.Model;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.state.Format1;
import dev.betastream.state.Parts;
import org.jspecify.annotations.Nullable;

/** Makes and restores the series that share one set of parameters, for one thread. */
public final class RegressionFactory implements EstimatorFactory {
  private final RowBuilder rowBuilder;
  private final MonitoredRegression.Setup setup;
  private final @Nullable Forecaster forecaster;

  private final boolean forecastsLastOnly;
  private final boolean combines;

  /** Estimators that forecast after every row, after the last one only, or never. */
  public RegressionFactory(
      Model model, FilterSpecification parameters, boolean forecasts, boolean lastOnly) {
    forecastsLastOnly = lastOnly;
    rowBuilder = new RowBuilder(model, parameters);
    setup = MonitoredRegression.Setup.of(model, parameters);
    forecaster = forecasts ? new Forecaster(rowBuilder) : null;
    combines = forecasts && ForecastCombination.isNeeded(rowBuilder, model.forecast().horizon());
  }

  @Override
  public SeriesEstimator start(String name, SideStore sideStore) {
    return fresh(name, sideStore);
  }

  @Override
  public SeriesEstimator restore(String name, SideStore sideStore, Parts parts) {
    RegressionEstimator estimator = fresh(name, sideStore);
    RegressionMapper.restore(parts, estimator);
    return estimator;
  }

  @Override
  public Format1 format1() {
    return Format1.ofRegression(InputMapper.format1Sizes(rowBuilder));
  }

  private RegressionEstimator fresh(String name, SideStore sideStore) {
    Model model = rowBuilder.model();
    InputHistory history = new InputHistory(rowBuilder);
    return new RegressionEstimator(
        name,
        model.pool(),
        forecaster,
        forecastsLastOnly,
        history,
        new MonitoredRegression(
            setup, name, null, Components.online(model, rowBuilder.parameters(), sideStore)),
        combines ? new ForecastCombination(model.forecast().horizon()) : null);
  }
}
