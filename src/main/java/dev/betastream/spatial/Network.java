package dev.betastream.spatial;

import static java.util.Objects.requireNonNull;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.records.Estimate;
import dev.betastream.regression.AlertKind;
import dev.betastream.regression.Alerts;
import dev.betastream.regression.Monitor;
import dev.betastream.regression.Position;
import dev.betastream.regression.Results;
import dev.betastream.regression.Row;
import dev.betastream.regression.Shelf;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * One network. Its own state is small; the rest is on the shelf, and is read only as a step closes.
 */
final class Network extends NetworkSubject {
  /** A site that has been missing for longer leaves its neighbours' means. */
  private static final int LONGEST_ABSENCE = 20;

  private static final String WHOLE = "n";

  private final Networks kind;
  private final SiteDesign design;
  private final String series;
  private final Shelf shelf;
  private boolean holdsAlerts;

  Network(Networks kind, String series, Shelf shelf) {
    super(new Roster(kind.model, kind.structure));
    this.kind = kind;
    this.series = series;
    this.shelf = shelf;
    design = kind.design;
  }

  /** What belongs to no one site. */
  private final class Whole implements Shelf.Part {
    final @Nullable Monitor pooled =
        kind.structure.pooled() ? new Monitor(kind.setup, series, null) : null;
    final Stability stability = new Stability();
    final Misfit misfit = new Misfit();
    Position position = Position.NONE;

    @Override
    public void write(StateWriter out) {
      position.write(out);
      stability.write(out);
      misfit.write(out);
      if (pooled != null) {
        pooled.write(out, design.layout(), position);
      }
    }

    Whole read(StateReader in) {
      position = Position.read(in);
      stability.read(in);
      misfit.read(in);
      boolean unused = pooled == null || pooled.read(in, design.layout(), position);
      return this;
    }

    Monitor monitorOf(Site site) {
      return requireNonNull(pooled == null ? site.monitor : pooled);
    }
  }

  @Override
  public void close(Position at, Consumer<SpecificRecord> out) {
    Whole whole = whole();
    List<Site> sites = sites();
    List<Monitor> monitors = sites.stream().map(whole::monitorOf).toList();
    long elapsed = whole.position.stepsUntil(at);
    for (long skipped = 1;
        skipped < Math.min(elapsed, LONGEST_ABSENCE + 2L + design.depth());
        skipped++) {
      double[][] past = past(sites);
      for (int i = 0; i < sites.size(); i++) {
        sites.get(i).push(Double.NaN, monitors.get(i).predict(design.lenient(i, past)), 0);
      }
    }
    double[] errors = estimate(at, elapsed, sites, monitors, out);
    whole.position = at;
    Correlations.learn(sites, errors, at.step());

    boolean alerts = kind.model.alerts().enabled();
    double[][] coefficients = monitors.stream().map(Monitor::values).toArray(double[][]::new);
    double radius = whole.stability.radius(design, sites, coefficients);
    if (alerts) {
      Alerts writer = new Alerts(kind.model, series, null);
      whole
          .stability
          .check(design, sites, monitors, radius)
          .ifPresent(message -> out.accept(writer.of(AlertKind.UNSTABLE, at, radius, message)));
      whole
          .misfit
          .check(design, sites, errors, kind.model.alerts().falseAlarmEvery())
          .ifPresent(
              found ->
                  out.accept(writer.of(AlertKind.MISFIT, at, found.statistic(), found.message())));
    }

    if (kind.forecaster != null) {
      kind.forecaster.forecast(
          new NetworkForecaster.Present(series, roster, at, sites, monitors, radius),
          past(sites),
          coefficients,
          out);
    }
    store(whole, sites);
  }

  @Override
  public boolean holdsResults() {
    return holdsAlerts;
  }

  @Override
  public void release(Consumer<SpecificRecord> out) {
    if (holdsAlerts) {
      Whole whole = whole();
      List<Site> sites = sites();
      sites.forEach(site -> whole.monitorOf(site).release(design.layout(), out));
      store(whole, sites);
    }
  }

  @Override
  public void write(StateWriter out) {
    out.whole(design.layout().shape());
    out.flag(holdsAlerts);
    roster.write(out);
  }

  boolean read(StateReader in) {
    boolean sameDynamics = in.whole() == design.layout().shape();
    holdsAlerts = in.flag();
    roster.read(in);
    return sameDynamics;
  }

  /** Steps every site's regression, and returns the standardised errors, or zero for none. */
  private double[] estimate(
      Position at,
      long elapsed,
      List<Site> sites,
      List<Monitor> monitors,
      Consumer<SpecificRecord> out) {
    double[] values = roster.close();
    double[][] filled = past(sites);

    double[] errors = new double[sites.size()];
    boolean pooled = kind.structure.pooled();
    // Shared coefficients learn from site to site, so the step's predictions are made first.
    double[] before =
        pooled
            ? IntStream.range(0, sites.size())
                .mapToDouble(i -> monitors.get(i).predict(design.lenient(i, filled)))
                .toArray()
            : new double[0];
    double variance = Double.NaN;
    for (int i = 0; i < sites.size(); i++) {
      Site site = sites.get(i);
      double[] regressors = design.shocked(design.lenient(i, filled));
      boolean complete = Arrays.stream(regressors).noneMatch(Double::isNaN);
      boolean informs =
          !kind.skipsGuessedRows || Arrays.stream(site.absences).allMatch(absence -> absence == 0);
      long steps = pooled ? (i == 0 ? elapsed : 0) : site.position.hasBegun() ? elapsed : 0;
      Estimate estimate =
          monitors
              .get(i)
              .step(
                  new Row(
                      design.layout(),
                      at,
                      steps,
                      regressors,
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
      site.push(values[i], predicted, errors[i]);
      site.position = at;
      if (!pooled) {
        estimate.setObserved(Results.known(values[i]));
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
  private double[][] past(List<Site> sites) {
    double[][] past = new double[design.depth()][sites.size()];
    for (int lag = 0; lag < past.length; lag++) {
      for (int i = 0; i < sites.size(); i++) {
        past[lag][i] =
            sites.get(i).absences[lag] > LONGEST_ABSENCE ? Double.NaN : sites.get(i).filled[lag];
      }
    }
    return past;
  }

  private Whole whole() {
    Whole stored = shelf.get(WHOLE, in -> new Whole().read(in));
    return stored == null ? new Whole() : stored;
  }

  private List<Site> sites() {
    List<Site> sites = new ArrayList<>(roster.size());
    for (int i = 0; i < roster.size(); i++) {
      String name = roster.name(i);
      Supplier<Site> fresh =
          () ->
              new Site(
                  design, kind.structure.pooled() ? null : new Monitor(kind.setup, series, name));
      Site stored = shelf.get("s" + i, in -> fresh.get().read(in));
      sites.add(stored == null ? fresh.get() : stored);
    }
    return sites;
  }

  private void store(Whole whole, List<Site> sites) {
    holdsAlerts = sites.stream().anyMatch(site -> whole.monitorOf(site).holdsAlerts());
    shelf.put(WHOLE, whole);
    for (int i = 0; i < sites.size(); i++) {
      shelf.put("s" + i, sites.get(i));
    }
  }
}
