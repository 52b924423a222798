package dev.betastream.batch.backtest;

import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.panel.PanelFactory;
import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.Model;
import dev.betastream.model.PanelStructure;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.records.Scorecard;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/**
 * Scores a panel over all its units' rows. Its rival is least squares without effects: on all rows,
 * or in SUR on each unit's own. Both predict a period before they learn from it.
 */
public final class PanelBacktest implements Scored {
  private final Model model;
  private final String series;
  private final boolean isSur;
  private final SeriesEstimator panel;
  private final MonitoredRegression.Setup rivalSetup;
  private final Map<String, MonitoredRegression> rivals = new HashMap<>();
  private final Map<String, PredictorComparison> byUnit = new LinkedHashMap<>();
  private final Map<String, RegressionRow> closing = new LinkedHashMap<>();

  private PanelBacktest(
      Model model,
      PanelStructure structure,
      PanelFactory factory,
      String series,
      SideStore sideStore) {
    this.model = model;
    this.series = series;
    isSur = structure.estimator() == PanelStructure.Estimator.SUR;
    rivalSetup =
        MonitoredRegression.Setup.of(
            model.with(FilterSpecification.LEAST_SQUARES), FilterSpecification.LEAST_SQUARES);
    panel = factory.start(series, sideStore, this::score);
  }

  public static InMemorySeries allSeries(Model model, PanelStructure structure) {
    PanelFactory factory = new PanelFactory(model, structure, model.forecast().horizon() > 0);
    return new InMemorySeries(
        new Engine(
            model,
            parameters ->
                (series, sideStore) ->
                    new PanelBacktest(model, structure, factory, series, sideStore)));
  }

  /** Panels that give an estimate for each row, with its unit as the site. */
  public static InMemorySeries predictions(
      Model model, PanelStructure structure, Consumer<Estimate> rows) {
    PanelFactory factory = new PanelFactory(model, structure, false);
    return new InMemorySeries(
        new Engine(
            model,
            parameters ->
                (series, sideStore) ->
                    factory.start(
                        series,
                        sideStore,
                        (unit, row, mean, variance) -> {
                          Estimate estimate = estimate(row, mean, variance);
                          estimate.setSeries(series);
                          estimate.setSite(unit);
                          estimate.setTime(model.time().instantOf(row.position.slot()));
                          estimate.setIndex(model.time().indexOf(row.position.slot()));
                          rows.accept(estimate);
                        })));
  }

  @Override
  public List<Scorecard> scorecards(Map<List<String>, Long> alerts) {
    PredictorComparison all = new PredictorComparison(model, series, null);
    byUnit.values().forEach(all::add);
    return List.of(all.scorecard(alerts.getOrDefault(List.of(series, ""), 0L)));
  }

  @Override
  public void check(ParsedRecord observation) throws Rejection {
    panel.check(observation);
  }

  @Override
  public void plan(long slot, ParsedRecord plan) throws Rejection {
    panel.plan(slot, plan);
  }

  @Override
  public void open(Position at, List<ParsedRecord> readings) throws Rejection {
    panel.open(at, readings);
  }

  @Override
  public void take(Position at, ParsedRecord observation, Consumer<SpecificRecord> out)
      throws Rejection {
    panel.take(at, observation, out);
  }

  @Override
  public void close(Position at, Consumer<SpecificRecord> out) {
    closing.forEach((unit, row) -> rivalOf(unit).step(row.after(0), alert -> {}));
    closing.clear();
    panel.close(
        at,
        result -> {
          if (result instanceof Forecast forecast) {
            comparisonOf(forecast.getUnit()).horizons.expect(forecast);
          } else if (result instanceof Alert) {
            out.accept(result);
          }
        });
  }

  private void score(String unit, RegressionRow row, double mean, double variance) {
    MonitoredRegression rival = rivalOf(unit);
    double theirs = row.complete ? rival.predict(row.regressors) + row.offset : Double.NaN;
    comparisonOf(unit)
        .take(
            estimate(row, mean, variance),
            estimate(
                row,
                theirs,
                Double.isNaN(theirs) ? theirs : rival.predictionVariance(row.regressors)));
    closing.put(unit, row);
  }

  private MonitoredRegression rivalOf(String unit) {
    return rivals.computeIfAbsent(
        isSur ? unit : "", key -> new MonitoredRegression(rivalSetup, series, null, List.of()));
  }

  private PredictorComparison comparisonOf(String unit) {
    return byUnit.computeIfAbsent(
        unit,
        key -> {
          PredictorComparison fresh = new PredictorComparison(model, series, null);
          return isSur ? fresh : fresh.withoutWarmUp();
        });
  }

  private static Estimate estimate(RegressionRow row, double mean, double variance) {
    Estimate estimate = new Estimate();
    estimate.setStep(row.position.step());
    estimate.setObserved(ResultRecords.known(row.observed));
    estimate.setPredicted(ResultRecords.known(mean));
    estimate.setPredictionVariance(Double.isNaN(mean) ? null : ResultRecords.known(variance));
    return estimate;
  }
}
