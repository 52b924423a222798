package dev.betastream.regression;

import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.Moments;
import dev.betastream.kalman.Projection;
import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Alerting;
import dev.betastream.model.Model;
import dev.betastream.model.Specification;
import dev.betastream.records.Estimate;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * All that is learnt of one regression: its coefficients, and whether they have changed.
 *
 * <p>Changes are looked for in the errors of a filter that damps outliers and adapts, since in any
 * other one outlier or change would echo for many rows. Where the published filter is not of that
 * kind, a second one runs beside it as a lookout.
 */
public final class Monitor {
  private final Setup setup;
  private final String series;
  private final @Nullable String site;
  private final Tracker published;
  private final @Nullable Tracker lookout;
  private final @Nullable Watch watch;
  private final LevelRules levels = new LevelRules();

  /** What the monitors of series with the same parameters share. */
  public static final class Setup {
    private final Model model;
    private final Policy policy;
    private final boolean watches;
    private final Thresholds thresholds;

    private Setup(Model model, Policy policy, boolean watches, Thresholds thresholds) {
      this.model = model;
      this.policy = policy;
      this.watches = watches;
      this.thresholds = thresholds;
    }

    public static Setup of(Model model, Specification parameters) {
      Alerting alerting = model.alerts();
      return new Setup(
          model,
          Policy.of(parameters, model.formula()),
          alerting.enabled() || parameters.adapts(),
          new Thresholds(alerting.falseAlarmEvery()));
    }

    /** Tells apart the ways of learning whose stored forms differ. */
    long method(Layout layout) {
      return ((long) layout.learning() << 8) + 2 * policy.flags() + (watches ? 1 : 0);
    }

    boolean needsLookout() {
      return watches && !(policy.damps() && policy.adapts());
    }
  }

  public Monitor(Setup setup, String series, @Nullable String site) {
    this.series = series;
    this.site = site;
    this.setup = setup;
    published = new Tracker(setup.policy);
    lookout = setup.needsLookout() ? new Tracker(setup.policy.robust()) : null;
    watch = setup.watches ? new Watch(setup.thresholds) : null;
  }

  /** The coefficients' values in the layout's order; NaN where they are not determined. */
  public double[] values() {
    KalmanFilter filter = learner().filter();
    return IntStream.range(0, filter.dynamics().coefficients())
        .mapToDouble(filter::value)
        .toArray();
  }

  /** The regressors times the coefficients as they stand; NaN if that is not determined. */
  public double predict(double[] regressors) {
    KalmanFilter filter = learner().filter();
    return filter.dynamics().coefficients() == regressors.length && filter.predict(regressors)
        ? filter.predicted()
        : Double.NaN;
  }

  /** The standard error of {@link #predict}. */
  public double spreadOf(double[] regressors) {
    return Double.isNaN(predict(regressors))
        ? Double.NaN
        : Math.sqrt(learner().filter().predictedVariance() * learner().noise().unit());
  }

  /** The future, with room for the responses of so many steps. */
  public Outlook outlook(int responses) {
    return learner().noise().outlook(new Projection(learner().filter(), responses));
  }

  /** Whether the start-up rows are over. */
  public boolean hasStarted() {
    return watch != null && watch.hasStarted();
  }

  public boolean holdsAlerts() {
    return watch != null && watch.holdsOutliers() && setup.model.alerts().enabled();
  }

  /** Raises the alerts that were waiting for the next row. */
  public void release(Layout layout, Consumer<SpecificRecord> raised) {
    if (watch != null && holdsAlerts()) {
      watch
          .release()
          .forEach(
              outlier -> raised.accept(new Alerts(setup.model, series, site).of(outlier, layout)));
    }
  }

  private Learner learner() {
    return published.learner();
  }

  /** Takes in a row, raises any alerts, and returns the estimate. */
  public Estimate step(Row row, Consumer<SpecificRecord> raised) {
    Innovation seen =
        published.step(row, watch != null && watch.isSuspicious() && setup.policy.adapts());
    Watch.Findings findings = watch == null ? Watch.Findings.NONE : look(watch, row, seen);
    if (watch == null || !watch.isSuspicious() || !setup.policy.adapts()) {
      learner().retune();
    }
    Moments coefficients = learner().coefficients();
    Model model = setup.model;
    if (model.alerts().enabled() && watch != null && watch.hasStarted()) {
      Alerts alerts = new Alerts(model, series, site);
      for (Outlier outlier : findings.outliers()) {
        if (!row.layout.echoesResponse(outlier.regressor())) {
          raised.accept(alerts.of(outlier, row.layout));
        }
      }
      if (findings.change() != null && findings.isNew()) {
        raised.accept(alerts.of(findings.change(), row));
      }
      levels.check(model.alerts().levels(), row, coefficients, alerts, raised);
    }
    return estimate(row, seen, coefficients);
  }

  /** The published filter comes first, in a form that any other way of learning can take over. */
  public void write(StateWriter out, Layout layout, Position now) {
    out.whole(layout.shape());
    learner().filter().write(out);
    out.number(learner().noise().inFilter());
    out.number(learner().noise().variance());
    published.writeScore(out);
    levels.write(out);
    out.whole(setup.method(layout));
    published.write(out);
    if (lookout != null) {
      lookout.learner().filter().write(out);
      lookout.write(out);
    }
    if (watch != null) {
      watch.write(out, now);
    }
  }

  /** Says whether the stored states mean what the layout's would. It may read to the very end. */
  public boolean read(StateReader in, Layout layout, Position now) {
    if (in.whole() != layout.shape()) {
      return false;
    }
    Dynamics states = layout.unknowns().atRest();
    KalmanFilter filter = KalmanFilter.read(in, states);
    double noiseInFilter = in.number();
    double noise = in.number();
    published.readScore(in);
    levels.read(in);
    if (in.whole() != setup.method(layout)) {
      in.skipRest();
      published.resume(filter.copy(), noiseInFilter, noise, layout);
      if (lookout != null) {
        lookout.resume(filter, noiseInFilter, noise, layout);
      }
      return true;
    }
    published.read(in, filter, layout);
    if (lookout != null) {
      lookout.read(in, KalmanFilter.read(in, states), layout);
    }
    if (watch != null) {
      watch.read(in, layout.size(), now);
    }
    return true;
  }

  private Watch.Findings look(Watch watch, Row row, Innovation seen) {
    if (lookout == null) {
      return watch.look(learner(), row, seen);
    }
    Innovation robust = lookout.step(row, watch.isSuspicious());
    Watch.Findings findings = watch.look(lookout.learner(), row, robust);
    if (!watch.isSuspicious()) {
      lookout.learner().retune();
    }
    if (findings.change() != null && setup.policy.adapts()) {
      learner().adapt(findings.change(), robust);
    }
    return findings;
  }

  private Estimate estimate(Row row, Innovation seen, Moments coefficients) {
    NoiseLevel noise = learner().noise();
    Estimate estimate =
        Results.estimate(setup.model, series, row.position, row.layout, coefficients);
    estimate.setSite(site);
    estimate.setObserved(Results.known(row.response));
    estimate.setPredicted(Results.known(seen.predicted));
    estimate.setPredictionVariance(Results.known(seen.variance));
    estimate.setNoiseVariance(Results.known(noise.variance()));
    estimate.setLogLikelihood(Results.known(published.logLikelihood()));
    if (row.layout.unknowns().size() > 0) {
      estimate.setDynamics(
          Results.dynamics(row.layout, learner().filter().dynamics(), noise.unit()));
    }
    return estimate;
  }
}
