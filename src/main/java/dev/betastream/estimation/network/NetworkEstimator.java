package dev.betastream.estimation.network;

import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.detection.AlertWriter;
import dev.betastream.estimation.forecast.FutureRegressors;
import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.AlertKind;
import dev.betastream.model.time.Position;
import dev.betastream.records.Estimate;
import dev.betastream.state.Parts;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;

/**
 * One GSTAR or STAR network, Y(t) = c + Σ Φ(s,k) W(k) Y(t − s) + a(t) (Saint-Frard 2011, section
 * 2.2). Its sites are in the side store, and are read only when a step closes.
 */
final class NetworkEstimator extends SiteGatheringEstimator {
  /** A site that has been missing for longer leaves its neighbours' means. */
  private static final int LONGEST_ABSENCE = 20;

  private final NetworkFactory factory;
  private final SiteDesign design;
  private final String series;
  final NetworkMapper mapper;
  boolean holdsAlerts;

  NetworkEstimator(NetworkFactory factory, String series, SideStore sideStore) {
    super(new SiteValues(factory.model, factory.structure), factory.design, sideStore);
    this.factory = factory;
    this.series = series;
    mapper = new NetworkMapper(factory, series, sideStore, regressors);
    design = factory.design;
  }

  @Override
  public void close(Position at, Consumer<SpecificRecord> out) {
    SharedState shared = mapper.loadShared();
    List<SiteState> sites = mapper.loadSites(siteValues);
    List<MonitoredRegression> regressions = sites.stream().map(shared::regressionOf).toList();
    long elapsed = shared.position.stepsUntil(at);
    predictSkipped(
        Math.min(elapsed - 1, LONGEST_ABSENCE + 1L + design.depth()), sites, regressions);
    double[] errors = estimate(at, elapsed, sites, regressions, out);
    shared.position = at;
    ErrorCorrelations.learn(design.weights(), sites, errors, at.step());

    boolean alerts = factory.model.alerts().enabled();
    double[][] coefficients =
        regressions.stream().map(MonitoredRegression::values).toArray(double[][]::new);
    double radius = shared.stability.radius(design, sites, coefficients);
    if (alerts) {
      AlertWriter writer = new AlertWriter(factory.model, series, null);
      shared
          .stability
          .check(design, sites, regressions, radius)
          .ifPresent(message -> out.accept(writer.of(AlertKind.UNSTABLE, at, radius, message)));
      shared
          .portmanteau
          .check(design, sites, errors, factory.model.alerts().falseAlarmEvery())
          .ifPresent(
              found ->
                  out.accept(writer.of(AlertKind.MISFIT, at, found.statistic(), found.message())));
    }

    if (factory.forecaster != null) {
      factory.forecaster.forecast(
          new NetworkForecaster.Present(series, regressors, at, sites, regressions, radius),
          past(sites),
          coefficients,
          out);
    }
    regressors.forget();
    store(shared, sites);
  }

  @Override
  public boolean hasHeldResults() {
    return holdsAlerts;
  }

  @Override
  public void release(Consumer<SpecificRecord> out) {
    if (holdsAlerts) {
      SharedState shared = mapper.loadShared();
      List<SiteState> sites = mapper.loadSites(siteValues);
      sites.forEach(site -> shared.regressionOf(site).release(regressors.layout(), out));
      store(shared, sites);
    }
  }

  @Override
  public void save(Parts parts) {
    mapper.save(this, parts);
  }

  /** Moves the lags through steps that had no record. */
  private void predictSkipped(
      long steps, List<SiteState> sites, List<MonitoredRegression> regressions) {
    if (steps <= 0) {
      return;
    }
    List<List<FutureRegressors.Step>> own =
        IntStream.range(0, sites.size()).mapToObj(i -> regressors.ahead(i, steps)).toList();
    for (int step = 0; step < steps; step++) {
      double[][] past = past(sites);
      for (int i = 0; i < sites.size(); i++) {
        sites
            .get(i)
            .push(
                Double.NaN,
                regressions
                    .get(i)
                    .predict(design.lenient(i, past, own.get(i).get(step).regressors())),
                0);
      }
    }
  }

  /** Steps every site's regression, and returns the standardised errors, or zero for none. */
  private double[] estimate(
      Position at,
      long elapsed,
      List<SiteState> sites,
      List<MonitoredRegression> regressions,
      Consumer<SpecificRecord> out) {
    double[] values = siteValues.close();
    double[][] own = regressors.close(at, sites.size());
    double[][] filled = past(sites);

    double[] errors = new double[sites.size()];
    boolean pooled = factory.structure.pooled();
    // Shared coefficients learn from site to site, so the step's predictions are made first.
    double[] before =
        pooled
            ? IntStream.range(0, sites.size())
                .mapToDouble(i -> regressions.get(i).predict(design.lenient(i, filled, own[i])))
                .toArray()
            : new double[0];
    double variance = Double.NaN;
    for (int i = 0; i < sites.size(); i++) {
      SiteState site = sites.get(i);
      double[] row = design.shocked(design.lenient(i, filled, own[i]));
      boolean complete = Arrays.stream(row).noneMatch(Double::isNaN);
      boolean informs =
          !factory.skipsGuessedRows
              || Arrays.stream(site.absences).allMatch(absence -> absence == 0);
      long steps = pooled ? (i == 0 ? elapsed : 0) : site.position.hasBegun() ? elapsed : 0;
      Estimate estimate =
          regressions
              .get(i)
              .step(
                  new RegressionRow(
                      factory.layoutOf(site.name, regressors.layout()),
                      at,
                      steps,
                      row,
                      complete,
                      informs ? values[i] : Double.NaN),
                  out);
      double predicted =
          pooled ? before[i] : Objects.requireNonNullElse(estimate.getPredicted(), Double.NaN);
      if (!pooled || Double.isNaN(variance)) {
        variance = Objects.requireNonNullElse(estimate.getPredictionVariance(), Double.NaN);
      }
      double error = (values[i] - predicted) / Math.sqrt(variance);
      errors[i] = !informs || Double.isNaN(error) ? 0 : Math.max(-4, Math.min(4, error));
      double damped = regressions.get(i).dampedResponse();
      site.push(Double.isNaN(damped) ? values[i] : damped, predicted, errors[i]);
      site.position = at;
      if (!pooled) {
        estimate.setObserved(ResultRecords.known(values[i]));
        out.accept(estimate);
      } else if (i == sites.size() - 1) {
        estimate.setObserved(null);
        estimate.setPredicted(null);
        estimate.setPredictionVariance(null);
        out.accept(estimate);
      }
    }
    return errors;
  }

  /** The sites' lags, with a prediction for one that was missing, and NaN for one long gone. */
  private double[][] past(List<SiteState> sites) {
    double[][] past = new double[design.depth()][sites.size()];
    for (int lag = 0; lag < past.length; lag++) {
      for (int i = 0; i < sites.size(); i++) {
        past[lag][i] =
            sites.get(i).absences[lag] > LONGEST_ABSENCE ? Double.NaN : sites.get(i).filled[lag];
      }
    }
    return past;
  }

  private void store(SharedState shared, List<SiteState> sites) {
    holdsAlerts = sites.stream().anyMatch(site -> shared.regressionOf(site).holdsAlerts());
    mapper.store(shared, sites);
  }
}
