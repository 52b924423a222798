package dev.betastream.estimation.regression;

import dev.betastream.estimation.component.Component;
import dev.betastream.estimation.component.ComponentMapper;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.LayoutChange;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.detection.AlertThresholds;
import dev.betastream.estimation.detection.AlertWriter;
import dev.betastream.estimation.detection.Finding;
import dev.betastream.estimation.detection.InnovationMonitor;
import dev.betastream.estimation.detection.LevelBreaches;
import dev.betastream.estimation.equation.Equation;
import dev.betastream.estimation.equation.Prediction;
import dev.betastream.estimation.learning.AdaptiveFilter;
import dev.betastream.estimation.learning.Innovation;
import dev.betastream.estimation.learning.LearningPolicy;
import dev.betastream.estimation.learning.OnlineRegression;
import dev.betastream.estimation.learning.StructuralChange;
import dev.betastream.estimation.observation.Reading;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.Moments;
import dev.betastream.model.AlertRules;
import dev.betastream.model.Model;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.time.Position;
import dev.betastream.records.Estimate;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * One regression as it is estimated online, with the detectors that watch it.
 *
 * <p>Changes are looked for in the errors of a filter that damps outliers and adapts, since in any
 * other filter one outlier or change would distort many later errors. If the published filter is
 * not of that kind, a robust copy runs beside it.
 */
public final class MonitoredRegression {
  final Setup setup;
  private final String series;
  private final @Nullable String site;
  final OnlineRegression published;
  final @Nullable OnlineRegression robustCopy;
  final @Nullable InnovationMonitor monitor;
  final LevelBreaches levels = new LevelBreaches();

  /**
   * The slopes that a change of formula has brought, and whose regressors have had no value yet.
   */
  List<Integer> newSlopes = List.of();

  /** The components beside the coefficients. The robust copy has their effects as an offset. */
  final List<Component> beside;

  /**
   * What came of one row.
   *
   * @param predicted as it is published
   * @param asLag the response in the form in which it should serve as a lag; NaN for as it is
   */
  public record Outcome(Estimate estimate, Prediction prediction, double predicted, double asLag) {
    /** The response as it should count in what else learns from it. */
    public double response() {
      return Double.isNaN(asLag) ? prediction.row.observed : asLag;
    }
  }

  /** What the series with the same parameters share. */
  public static final class Setup {
    private final Model model;
    private final LearningPolicy policy;
    private final boolean monitors;
    private final AlertThresholds thresholds;

    private Setup(
        Model model, LearningPolicy policy, boolean monitors, AlertThresholds thresholds) {
      this.model = model;
      this.policy = policy;
      this.monitors = monitors;
      this.thresholds = thresholds;
    }

    public static Setup of(Model model, FilterSpecification parameters) {
      return of(model, parameters, 1);
    }

    /** For one of so many regressions that share the model's rate of false alerts. */
    public static Setup of(Model model, FilterSpecification parameters, int sharing) {
      AlertRules alerting = model.alerts();
      return new Setup(
          model,
          LearningPolicy.of(parameters, model.formula()),
          alerting.enabled() || parameters.adapts(),
          new AlertThresholds(alerting.falseAlarmEvery() * sharing));
    }

    /** Tells apart the ways of learning whose stored forms differ. */
    long method(CoefficientLayout layout) {
      return ((long) layout.learning() << 8) + 2 * policy.flags() + (monitors ? 1 : 0);
    }

    boolean needsRobustCopy() {
      return monitors && !(policy.damps() && policy.adapts());
    }
  }

  public MonitoredRegression(
      Setup setup, String series, @Nullable String site, List<Component> beside) {
    this.beside = beside;
    this.series = series;
    this.site = site;
    this.setup = setup;
    published = new OnlineRegression(setup.policy, beside);
    robustCopy =
        setup.needsRobustCopy() ? new OnlineRegression(setup.policy.robust(), List.of()) : null;
    monitor = setup.monitors ? new InnovationMonitor(setup.thresholds) : null;
  }

  /** The coefficients' values in the layout's order; NaN where they are not determined. */
  public double[] values() {
    Moments coefficients = coefficients();
    return IntStream.range(0, coefficients.size()).mapToDouble(coefficients::mean).toArray();
  }

  /** The regressors times the coefficients as they stand; NaN if that is not determined. */
  public double predict(double[] regressors) {
    KalmanFilter filter = adaptiveFilter().filter();
    return filter.dynamics().coefficients() == regressors.length && filter.predict(regressors)
        ? filter.predicted()
        : Double.NaN;
  }

  /** The standard error of {@link #predict}. */
  public double spreadOf(double[] regressors) {
    return Double.isNaN(predict(regressors))
        ? Double.NaN
        : Math.sqrt(
            adaptiveFilter().filter().predictedVariance() * adaptiveFilter().noise().unit());
  }

  /** The variance of a response about {@link #predict}, at the usual noise. */
  public double predictionVariance(double[] regressors) {
    double spread = spreadOf(regressors);
    return spread * spread + adaptiveFilter().noise().variance();
  }

  /** The equation that takes the rows. */
  public Equation equation() {
    return adaptiveFilter().equation();
  }

  /** The equation to forecast with. */
  public Equation forecasting() {
    return adaptiveFilter().forecasting();
  }

  Moments coefficients() {
    return adaptiveFilter().coefficients();
  }

  /** Goes on from the same regression under another formula. Both share a side store. */
  public void takeOver(MonitoredRegression earlier, LayoutChange change) {
    regressions().forEach(each -> each.takeOver(earlier.published, change));
    levels.takeOver(earlier.levels);
    ComponentMapper.carry(earlier.beside, beside);
    newSlopes = change.newSlopes();
  }

  /** See {@link OnlineRegression#hasJustRestarted}. */
  public boolean hasJustRestarted() {
    return published.hasJustRestarted();
  }

  /** See {@link AdaptiveFilter#borrow}. */
  public void borrow(int coefficient, Reading known) {
    adaptiveFilter().borrow(coefficient, known);
  }

  /** Whether the start-up rows are over. */
  public boolean hasStarted() {
    return monitor != null && monitor.hasStarted();
  }

  public boolean holdsAlerts() {
    return monitor != null && monitor.holdsOutliers() && setup.model.alerts().enabled();
  }

  /** Raises the alerts that were waiting for the next row. */
  public void release(CoefficientLayout layout, Consumer<SpecificRecord> raised) {
    if (monitor != null && holdsAlerts()) {
      monitor
          .release()
          .forEach(
              outlier ->
                  raised.accept(
                      new AlertWriter(setup.model, series, site)
                          .of(outlier, layout, Position.NONE)));
    }
  }

  AdaptiveFilter adaptiveFilter() {
    return published.adaptiveFilter();
  }

  /** Takes in a row, and raises any alerts. */
  public Outcome step(RegressionRow row, Consumer<SpecificRecord> raised) {
    if (!newSlopes.isEmpty() && row.isUsable()) {
      turnNewSlopes(row);
    }
    Innovation innovation =
        published.step(row, monitor != null && monitor.isSuspicious() && setup.policy.adapts());

    InnovationMonitor.Findings findings =
        monitor == null
            ? InnovationMonitor.Findings.NONE
            : inspect(monitor, innovation.prediction.row, innovation);
    if (monitor == null || !monitor.isSuspicious() || !setup.policy.adapts()) {
      adaptiveFilter().retune();
    }

    Moments coefficients = coefficients();
    Model model = setup.model;
    if (model.alerts().enabled() && monitor != null && monitor.hasStarted()) {
      AlertWriter alerts = new AlertWriter(model, series, site);
      for (Finding finding : findings.news()) {
        if (matters(finding, row.layout)) {
          raised.accept(alerts.of(finding, row.layout, row.position));
        }
      }
      levels.check(model.alerts().levels(), row, coefficients, alerts, raised);
    }
    return new Outcome(
        estimate(innovation, coefficients),
        innovation.prediction,
        innovation.mean,
        innovation.heldResponse);
  }

  /**
   * The intercept has stood for a new regressor at its usual value, of which the first is the only
   * guess. A dummy's is zero.
   */
  private void turnNewSlopes(RegressionRow row) {
    for (int slope : newSlopes) {
      if (row.regressors[slope] != 1) {
        regressions()
            .forEach(
                each ->
                    each.adaptiveFilter()
                        .turnAbout(row.layout.intercept(), slope, row.regressors[slope]));
      }
    }
    newSlopes = List.of();
  }

  /**
   * A jump matters unless every coefficient that it names moved by less than its {@code
   * min-change}.
   */
  private boolean matters(Finding finding, CoefficientLayout layout) {
    StructuralChange.Jump jump =
        finding instanceof Finding.Change found ? found.change().jump() : null;
    return jump == null
        || jump.terms().stream()
            .anyMatch(
                term ->
                    setup.model.alerts().matters(layout.name(term.coefficient()), term.shift()));
  }

  private InnovationMonitor.Findings inspect(
      InnovationMonitor monitor, RegressionRow row, Innovation innovation) {
    if (robustCopy == null) {
      return monitor.inspect(adaptiveFilter(), row, innovation);
    }
    Innovation robust = robustCopy.step(row, monitor.isSuspicious());
    InnovationMonitor.Findings findings = monitor.inspect(robustCopy.adaptiveFilter(), row, robust);
    if (!monitor.isSuspicious()) {
      robustCopy.adaptiveFilter().retune();
    }
    if (findings.followed() != null && setup.policy.adapts()) {
      adaptiveFilter().adapt(findings.followed(), robust);
    }
    return findings;
  }

  private Estimate estimate(Innovation innovation, Moments coefficients) {
    Prediction prediction = innovation.prediction;
    RegressionRow row = prediction.given;
    Estimate estimate = estimate(row.position, row.layout, coefficients);
    estimate.setObserved(ResultRecords.known(row.observed));
    estimate.setPredicted(ResultRecords.known(innovation.mean));
    estimate.setPredictionVariance(ResultRecords.known(innovation.variance));
    if (row.layout.observation().hasNoiseVariance()) {
      estimate.setNoiseVariance(
          ResultRecords.known(
              adaptiveFilter().noiseVariance()
                  * prediction.profileFactor
                  * prediction.noiseFactor));
    }
    return estimate;
  }

  /** An estimate with all that the state tells, and nothing of the last row. */
  Estimate estimate(Position position, CoefficientLayout layout, Moments coefficients) {
    Estimate estimate =
        ResultRecords.estimate(
            setup.model, series, position, equation().table(position, layout, coefficients));
    Dynamics dynamics = adaptiveFilter().filter().dynamics();
    estimate.setSite(site);
    estimate.setAutocorrelation(ResultRecords.known(dynamics.autocorrelation()));
    if (layout.observation().hasDispersion()) {
      estimate.setDispersion(adaptiveFilter().dispersion());
    }
    estimate.setLogLikelihood(ResultRecords.known(published.logLikelihood()));
    if (layout.freeParameters().size() > 0) {
      estimate.setDynamics(
          ResultRecords.dynamics(layout, dynamics, adaptiveFilter().driftUnitAsPublished()));
    }
    return estimate;
  }

  /** The published regression, and its robust copy if there is one. */
  Stream<OnlineRegression> regressions() {
    return Stream.concat(Stream.of(published), Stream.ofNullable(robustCopy));
  }
}
