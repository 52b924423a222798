package dev.betastream.estimation.network;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.equation.Prediction;
import dev.betastream.estimation.forecast.FutureRegressors;
import dev.betastream.estimation.observation.ObservationModel;
import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.time.Position;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Takes the rows of one step through a network's equations, and moves its lags on. */
final class NetworkStep {
  /** A site that has been missing for longer leaves its neighbours' means. */
  private static final int LONGEST_ABSENCE = 20;

  /** No error counts as more than this many standard deviations in the sites' correlations. */
  private static final double LARGEST_ERROR = 4;

  private final NetworkFactory factory;
  private final SiteDesign design;
  private final ObservationModel observation;
  final SharedState shared;
  final List<SiteState> sites;

  /** By site. */
  final List<MonitoredRegression> regressions;

  NetworkStep(NetworkFactory factory, SharedState shared, List<SiteState> sites) {
    this.factory = factory;
    this.shared = shared;
    this.sites = sites;
    design = factory.design;
    observation = design.layout().observation();
    regressions = sites.stream().map(shared::regressionOf).toList();
  }

  /** Moves the lags through the steps before a position that had no record. */
  void predictSkipped(Position at, SiteRegressors regressors) {
    long steps =
        Math.min(shared.position.stepsUntil(at) - 1, LONGEST_ABSENCE + 1L + design.depth());
    if (steps <= 0) {
      return;
    }
    List<List<FutureRegressors.Step>> own =
        IntStream.range(0, sites.size())
            .mapToObj(i -> regressors.ahead(i, steps, shared.position))
            .toList();
    for (int step = 0; step < steps; step++) {
      double[][] past = past();
      for (int i = 0; i < sites.size(); i++) {
        RegressionRow row = design.lenient(i, past, own.get(i).get(step).row());
        sites.get(i).push(Double.NaN, asLag(predict(i, row), row), 0);
      }
    }
  }

  /** Steps every site's regression, and returns the standardised errors, or zero for none. */
  double[] estimate(
      Position at,
      boolean isIgnored,
      double[] observed,
      RegressionRow[] own,
      Consumer<SpecificRecord> out) {
    double[] values =
        isIgnored ? Arrays.stream(observed).map(value -> Double.NaN).toArray() : observed;
    double[][] past = past();
    RegressionRow[] rows = new RegressionRow[sites.size()];
    Arrays.setAll(rows, i -> rowOf(i, at, design.lenient(i, past, own[i]), values[i]));
    boolean pooled = shared.pooled != null;
    // Shared coefficients learn from site to site, so the step's predictions are made first.
    List<Prediction> before =
        IntStream.range(0, pooled ? rows.length : 0).mapToObj(i -> predict(i, rows[i])).toList();
    double[] residuals = new double[shared.noise == null ? 0 : rows.length];
    Arrays.setAll(residuals, i -> lastResidual(i, at));
    double[] errors = new double[rows.length];
    double[] smoothed = new double[rows.length];
    @Nullable Prediction first = null;
    for (int i = 0; i < rows.length; i++) {
      SiteState site = sites.get(i);
      RegressionRow row = rows[i];
      MonitoredRegression.Outcome outcome =
          regressions
              .get(i)
              .step(design.shocked(shared.asTaken(row, site.lastRow)), alertsOf(site, out));
      Prediction prediction = pooled ? before.get(i) : outcome.prediction();
      // The first prediction of a step is the only one whose variance has the whole step's drift.
      first = pooled && first != null && first.variance() >= 0 ? first : outcome.prediction();
      double variance =
          prediction.isMade()
              ? (first.fittedVariance + prediction.response().noise()) * first.unit
              : Double.NaN;
      double error = prediction.error() / Math.sqrt(variance);
      errors[i] =
          Double.isNaN(error) ? 0 : Math.max(-LARGEST_ERROR, Math.min(LARGEST_ERROR, error));
      double value = Double.isNaN(outcome.asLag()) ? values[i] : outcome.asLag();
      site.push(observation.asLag(value, 0, row.weight), asLag(prediction, row), errors[i]);
      if (site.combination != null) {
        smoothed[i] =
            site.combination.learn(
                regressions.get(i).equation(),
                prediction,
                pooled ? prediction.mean() : outcome.predicted(),
                site.position.stepsUntil(at),
                shared.noise == null ? value : prediction.given.observed);
        if (!pooled && outcome.hasJumped()) {
          site.combination.followJump(regressions.get(i).equation(), prediction.given);
        }
      }
      site.position = at;
      if (shared.noise != null) {
        residuals[i] /= Math.sqrt(variance);
        site.lastRow = row.isUsable() ? row.observing(value, row.layout) : site.lastRow;
        outcome.estimate().setAutocorrelation(shared.noise.rho);
      }
      if (factory.estimatesBySite || i == rows.length - 1) {
        out.accept(published(outcome.estimate(), site, observed[i], prediction, variance));
      }
    }
    if (shared.noise != null) {
      shared.noise.learn(errors, residuals);
    }
    if (shared.ofMean != null) {
      shared.ofMean.learn(
          shared.position.stepsUntil(at),
          Arrays.stream(smoothed)
              .filter(value -> !Double.isNaN(value))
              .average()
              .orElse(Double.NaN));
    }
    SiteBorrowing.lend(design, pooled ? List.of() : regressions);
    shared.position = at;
    return errors;
  }

  /** The sites' lags, with a prediction for one that was missing, and NaN for one long gone. */
  double[][] past() {
    double[][] past = new double[design.depth()][sites.size()];
    for (int lag = 0; lag < past.length; lag++) {
      for (int i = 0; i < sites.size(); i++) {
        past[lag][i] =
            sites.get(i).absences[lag] > LONGEST_ABSENCE ? Double.NaN : sites.get(i).filled[lag];
      }
    }
    return past;
  }

  private RegressionRow rowOf(int index, Position at, RegressionRow inputs, double value) {
    SiteState site = sites.get(index);
    boolean informs =
        !factory.skipsGuessedRows || Arrays.stream(site.absences).allMatch(absence -> absence == 0);
    boolean moves = shared.pooled == null ? site.position.hasBegun() : index == 0;
    return inputs
        .observing(informs ? value : Double.NaN, factory.layoutOf(site.name, inputs.layout))
        .after(moves ? shared.position.stepsUntil(at) : 0);
  }

  private Prediction predict(int site, RegressionRow row) {
    return regressions.get(site).equation().predict(shared.asTaken(row, sites.get(site).lastRow));
  }

  /** Under the coefficients as they are now; NaN unless the site had a row in the step before. */
  private double lastResidual(int site, Position at) {
    RegressionRow last = sites.get(site).lastRow;
    return last == null || last.position.step() + 1 < at.step()
        ? Double.NaN
        : last.response - regressions.get(site).predict(last.regressors);
  }

  private double asLag(Prediction prediction, RegressionRow row) {
    return observation.asLag(prediction.mean(), prediction.variance(), row.weight);
  }

  private Consumer<SpecificRecord> alertsOf(SiteState site, Consumer<SpecificRecord> out) {
    return result -> {
      if (factory.estimatesBySite && result instanceof Alert alert) {
        alert.setSite(site.name);
      }
      out.accept(result);
    };
  }

  /** An estimate that stands for all sites has no row of its own. */
  private Estimate published(
      Estimate estimate, SiteState site, double value, Prediction prediction, double linkVariance) {
    boolean isOwn = factory.estimatesBySite;
    estimate.setSite(isOwn ? site.name : null);
    estimate.setBaseline(isOwn ? estimate.getBaseline() : null);
    estimate.setObserved(isOwn ? ResultRecords.known(value) : null);
    if (shared.pooled != null) {
      double slope = prediction.isMade() ? prediction.response().slope() : Double.NaN;
      estimate.setPredicted(isOwn ? ResultRecords.known(prediction.mean()) : null);
      estimate.setPredictionVariance(
          isOwn ? ResultRecords.known(linkVariance * slope * slope) : null);
    }
    return estimate;
  }
}
