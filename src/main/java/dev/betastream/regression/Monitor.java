package dev.betastream.regression;

import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.Moments;
import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Alerting;
import dev.betastream.model.Model;
import dev.betastream.model.Specification;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that is learnt of one regression: its coefficients, and whether they have changed.
 *
 * <p>Changes are looked for in the errors of a filter that damps outliers and adapts, since in any
 * other one outlier or change would echo for many rows. Where the published filter is not of that
 * kind, a second one runs beside it as a lookout.
 */
final class Monitor {
  private final Setup setup;
  private final Tracker published;
  private final @Nullable Tracker lookout;
  private final @Nullable Watch watch;
  private final LevelRules levels = new LevelRules();

  /** What the monitors of series with the same parameters share. */
  record Setup(Model model, Policy policy, boolean watches, Thresholds thresholds) {
    static Setup of(Model model, Specification parameters) {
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

  Monitor(Setup setup) {
    this.setup = setup;
    published = new Tracker(setup.policy());
    lookout = setup.needsLookout() ? new Tracker(setup.policy().robust()) : null;
    watch = setup.watches() ? new Watch(setup.thresholds()) : null;
  }

  Learner learner() {
    return published.learner();
  }

  /** Takes in a row, adds any alerts to a list, and returns the estimate. */
  Estimate step(String series, Row row, List<Alert> raised) {
    Innovation seen =
        published.step(row, watch != null && watch.isSuspicious() && setup.policy().adapts());
    Watch.Findings findings = watch == null ? Watch.Findings.NONE : look(watch, row, seen);
    if (watch == null || !watch.isSuspicious() || !setup.policy().adapts()) {
      learner().retune();
    }
    Moments coefficients = learner().coefficients();
    Model model = setup.model();
    if (model.alerts().enabled() && watch != null && watch.hasStarted()) {
      Alerts alerts = new Alerts(model, series);
      findings.outliers().stream()
          .filter(outlier -> !row.layout.echoesResponse(outlier.regressor()))
          .forEach(outlier -> raised.add(alerts.of(outlier, row.layout)));
      if (findings.change() != null && findings.isNew()) {
        raised.add(alerts.of(findings.change(), row));
      }
      levels.check(model.alerts().levels(), row, coefficients, alerts, raised);
    }
    return estimate(series, row, seen, coefficients);
  }

  /** The published filter comes first, in a form that any other way of learning can take over. */
  void write(StateWriter out, Layout layout, Position now) {
    learner().filter().write(out);
    out.numbers(new double[] {learner().noise().inFilter(), learner().noise().variance()});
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

  void read(StateReader in, Layout layout, Position now) {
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
      return;
    }
    published.read(in, filter, layout);
    if (lookout != null) {
      lookout.read(in, KalmanFilter.read(in, states), layout);
    }
    if (watch != null) {
      watch.read(in, layout.size(), now);
    }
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
    if (findings.change() != null && setup.policy().adapts()) {
      learner().adapt(findings.change(), robust);
    }
    return findings;
  }

  private Estimate estimate(String series, Row row, Innovation seen, Moments coefficients) {
    NoiseLevel noise = learner().noise();
    Estimate estimate =
        Results.estimate(setup.model(), series, row.position, row.layout, coefficients);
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
