package dev.betastream.batch.backtest;

import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.estimation.EstimatorFactory;
import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.observation.ObservationModels;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.records.Scorecard;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Runs a model beside least squares on one series, and scores both and the last value. */
public final class Backtest implements Scored {
  private final Model model;
  private final String series;
  private final SeriesEstimator own;
  private final SeriesEstimator leastSquares;

  /** By site; a regression has one, under the empty name. */
  private final Map<String, PredictorComparison> comparisons = new LinkedHashMap<>();

  private Backtest(Model model, String series, SeriesEstimator own, SeriesEstimator leastSquares) {
    this.model = model;
    this.series = series;
    this.own = own;
    this.leastSquares = leastSquares;
  }

  /** The series to run a file through, given the estimators of any model of this kind. */
  public static InMemorySeries allSeries(
      Model model, BiFunction<Model, FilterSpecification, EstimatorFactory> estimators) {
    Model constant = model.with(ObservationModels.constant(model.parameters().law().with(null)));
    Engine rival = new Engine(constant, parameters -> estimators.apply(constant, parameters));
    return new InMemorySeries(
        new Engine(
            model,
            parameters -> {
              EstimatorFactory factory = estimators.apply(model, parameters);
              return (series, sideStore) ->
                  new Backtest(
                      model,
                      series,
                      factory.start(series, sideStore),
                      rival.start(series).estimator());
            }));
  }

  /** Counts a result by series and site, if it is an alert. */
  public static void countAlert(SpecificRecord result, Map<List<String>, Long> alerts) {
    if (result instanceof Alert alert) {
      alerts.merge(
          List.of(alert.getSeries(), Objects.toString(alert.getSite(), "")), 1L, Long::sum);
    }
  }

  public static List<Scorecard> scorecards(
      InMemorySeries allSeries, Map<List<String>, Long> alerts) {
    return allSeries.estimators(Scored.class).stream()
        .flatMap(each -> each.scorecards(alerts).stream())
        .toList();
  }

  @Override
  public List<Scorecard> scorecards(Map<List<String>, Long> alerts) {
    return comparisons.entrySet().stream()
        .map(
            site ->
                site.getValue().scorecard(alerts.getOrDefault(List.of(series, site.getKey()), 0L)))
        .toList();
  }

  @Override
  public void check(ParsedRecord observation) throws Rejection {
    own.check(observation);
  }

  @Override
  public void plan(long slot, ParsedRecord plan) throws Rejection {
    own.plan(slot, plan);
  }

  @Override
  public void release(Consumer<SpecificRecord> out) {
    own.release(out);
  }

  @Override
  public boolean isStepComplete(int records) {
    return own.isStepComplete(records);
  }

  @Override
  public void take(Position at, ParsedRecord observation, Consumer<SpecificRecord> out)
      throws Rejection {
    List<SpecificRecord> ours = new ArrayList<>();
    List<SpecificRecord> theirs = new ArrayList<>();
    own.take(at, observation, ours::add);
    leastSquares.take(at, observation, theirs::add);
    score(ours, theirs, out);
  }

  @Override
  public void close(Position at, Consumer<SpecificRecord> out) {
    List<SpecificRecord> ours = new ArrayList<>();
    List<SpecificRecord> theirs = new ArrayList<>();
    own.close(at, ours::add);
    leastSquares.close(at, theirs::add);
    score(ours, theirs, out);
  }

  /** The rival raises no alerts, so its results are all estimates. */
  private void score(
      List<SpecificRecord> ours, List<SpecificRecord> theirs, Consumer<SpecificRecord> out) {
    Iterator<SpecificRecord> rivals = theirs.iterator();
    for (SpecificRecord result : ours) {
      if (result instanceof Estimate estimate) {
        comparisons
            .computeIfAbsent(
                Objects.toString(estimate.getSite(), ""),
                site -> new PredictorComparison(model, series, estimate.getSite()))
            .take(estimate, (Estimate) rivals.next());
      } else if (result instanceof Forecast forecast) {
        PredictorComparison comparison = comparisons.get(Objects.toString(forecast.getSite(), ""));
        if (comparison != null) {
          comparison.horizons.expect(forecast);
        }
      } else {
        out.accept(result);
      }
    }
  }
}
