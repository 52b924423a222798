package dev.betastream.estimation.regression;

import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.LayoutChange;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.forecast.Forecaster;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.estimation.season.Seasons;
import dev.betastream.estimation.season.SeasonsMapper;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.Pool;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.state.Parts;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** One regression: what it remembers of its inputs, and what it has learnt. */
final class RegressionEstimator implements SeriesEstimator {
  private final String name;
  private final @Nullable Pool pool;
  private final @Nullable Forecaster forecaster;
  private final boolean forecastsLastOnly;
  final InputHistory history;
  final MonitoredRegression regression;
  final @Nullable Seasons seasons;

  LastRow lastRow = LastRow.NONE;

  /**
   * The slopes that a change of formula has brought, and whose regressors have had no value yet.
   */
  List<Integer> newSlopes = List.of();

  /** Whether the last row's forecast has been put off. */
  private boolean owesForecast;

  private @Nullable Forecast owed;

  /** What the last estimate said of its row, which the filter does not keep. NaN is null. */
  record LastRow(double observed, double predicted, double variance, double noise) {
    static final LastRow NONE = new LastRow(Double.NaN, Double.NaN, Double.NaN, Double.NaN);
  }

  RegressionEstimator(
      String name,
      @Nullable Pool pool,
      @Nullable Forecaster forecaster,
      boolean forecastsLastOnly,
      InputHistory history,
      MonitoredRegression regression,
      @Nullable Seasons seasons) {
    this.name = name;
    this.pool = pool;
    if (pool != null) {
      history.startWith(pool.levels());
    }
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
    Position previous = history.position();
    RegressionRow row = history.take(observation, at);
    if (!previous.hasBegun() && pool != null) {
      regression.regressions().forEach(each -> each.startFrom(pool, row.layout));
    }
    if (!newSlopes.isEmpty() && row.isUsable()) {
      turnNewSlopes(row);
    }
    Estimate estimate = seasons == null ? regression.step(row, out) : step(row, seasons, out);
    lastRow =
        new LastRow(
            orNaN(estimate.getObserved()),
            orNaN(estimate.getPredicted()),
            orNaN(estimate.getPredictionVariance()),
            orNaN(estimate.getNoiseVariance()));
    out.accept(estimate);
    if (!Double.isNaN(regression.dampedResponse())) {
      history.replaceResponse(regression.dampedResponse(), observation);
    }
    owesForecast = forecastsLastOnly;
    if (forecaster != null && !forecastsLastOnly && forecaster.isDue(previous, at)) {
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
  public @Nullable Estimate latestEstimate() {
    if (!history.position().hasBegun()) {
      return null;
    }
    Estimate estimate =
        regression.estimate(
            history.position(), history.layout(), regression.adaptiveFilter().coefficients());
    estimate.setObserved(ResultRecords.known(lastRow.observed()));
    estimate.setPredicted(ResultRecords.known(lastRow.predicted()));
    estimate.setPredictionVariance(ResultRecords.known(lastRow.variance()));
    estimate.setNoiseVariance(ResultRecords.known(lastRow.noise()));
    return seasons == null ? estimate : withSeasons(estimate, seasons);
  }

  @Override
  public @Nullable Forecast latestForecast() {
    return forecaster == null || !history.position().hasBegun() ? null : forecast(forecaster);
  }

  @Override
  public void takeOver(SeriesEstimator estimator) {
    RegressionEstimator earlier = (RegressionEstimator) estimator;
    history.takeOver(earlier.history);
    if (!history.position().hasBegun()) {
      history.startWith(pool == null ? List.of() : pool.levels());
      return;
    }
    LayoutChange change = new LayoutChange(earlier.history.layout(), history.layout());
    regression.regressions().forEach(each -> each.takeOver(earlier.regression.published, change));
    regression.levels.takeOver(earlier.regression.levels);
    newSlopes = change.newSlopes();
    lastRow = earlier.lastRow;
    if (earlier.seasons != null) {
      SeasonsMapper.carry(earlier.seasons, seasons);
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
    return withSeasons(estimate, seasons);
  }

  private Estimate withSeasons(Estimate estimate, Seasons seasons) {
    Position at = history.position();
    seasons.report(
        at.slot(), at.step(), history.layout(), estimate.getCoefficients(), Coefficient::new);
    estimate.setCovariance(
        seasons.widened(at.slot(), at.step(), history.layout(), estimate.getCovariance()));
    return estimate;
  }

  /**
   * The intercept has stood for a new regressor at its usual value, of which the first is the only
   * guess. A dummy's is zero.
   */
  private void turnNewSlopes(RegressionRow row) {
    for (int slope : newSlopes) {
      if (row.regressors[slope] != 1) {
        regression
            .regressions()
            .forEach(
                each ->
                    each.adaptiveFilter()
                        .turnAbout(row.layout.intercept(), slope, row.regressors[slope]));
      }
    }
    newSlopes = List.of();
  }

  private static double orNaN(@Nullable Double value) {
    return value == null ? Double.NaN : value;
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
