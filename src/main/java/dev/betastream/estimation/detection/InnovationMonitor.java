package dev.betastream.estimation.detection;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.learning.AdaptiveFilter;
import dev.betastream.estimation.learning.Innovation;
import dev.betastream.estimation.learning.RegressorMoments;
import dev.betastream.estimation.learning.StructuralChange;
import dev.betastream.estimation.observation.StudentT;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Shows the errors of a filter that damps and adapts to each {@link Detector}, and decides what is
 * worth an alert: nothing at the start, one alert for one episode, and an outlier only once it is
 * known to begin no change.
 */
public final class InnovationMonitor {
  /** The one registration of detectors. Of two findings on one row, the earlier is told. */
  static final List<Function<AlertThresholds, Detector>> DETECTORS =
      List.of(OutlierDetector::new, RangeDetector::new, ChangeDetector::new, CalmDetector::new);

  /**
   * Rows with a prediction before a series is watched, for each of its first three coefficients.
   */
  private static final int START_UP = 18;

  private static final StudentT CAUTION = StudentT.like(3);

  private final AlertThresholds thresholds;
  final List<Detector> detectors;

  /** Of the regressors for which a row was left out, in multiples of their spread. */
  final PeakHistory extremeRegressors = new PeakHistory();

  final List<Finding.Outlier> held = new ArrayList<>();
  long rows;
  boolean hasStarted;

  // The rows since a jump and since an alert, or -1 if there has been none.
  long sinceJump = -1;
  long sinceAlert = -1;

  /** See {@link Residual#unit}. */
  double unit;

  /**
   * What one row brought.
   *
   * @param followed a change that the watched filter has followed, whether or not it is news
   */
  public record Findings(List<Finding> news, @Nullable StructuralChange followed) {
    public static final Findings NONE = new Findings(List.of(), null);
  }

  public InnovationMonitor(AlertThresholds thresholds) {
    this.thresholds = thresholds;
    detectors = DETECTORS.stream().map(make -> make.apply(thresholds)).toList();
  }

  public boolean hasStarted() {
    return hasStarted;
  }

  public boolean isSuspicious() {
    for (int i = 0; i < detectors.size(); i++) {
      if (detectors.get(i).isSuspicious()) {
        return true;
      }
    }
    return false;
  }

  /** Looks at a row that the filter has just taken. */
  public Findings inspect(AdaptiveFilter filter, RegressionRow row, Innovation innovation) {
    if (innovation.extremeRegressor >= 0) {
      return inspectRegressor(filter.moments(), row, innovation.extremeRegressor);
    }
    if (Double.isNaN(innovation.error)) {
      return Findings.NONE;
    }
    age();
    Residual residual = residual(filter, row, innovation);
    Finding.Change change = null;
    for (int i = 0; i < detectors.size(); i++) {
      Finding found = detectors.get(i).inspect(residual);
      if (found instanceof Finding.Outlier outlier && (outlier.escalates() || !isInEpisode())) {
        held.clear();
        held.add(outlier);
        sinceAlert = 0;
      } else if (found instanceof Finding.Change first && change == null) {
        change = first;
      }
    }
    if (!hasStarted && rows >= (long) START_UP * Math.min(3, row.layout.size())) {
      hasStarted = true;
      detectors.forEach(Detector::restart);
      forEachHistory(PeakHistory::endEpisode);
    }
    Findings findings =
        change != null
            ? follow(change, residual)
            : held.isEmpty() || sinceAlert == 0 || isSuspicious()
                ? Findings.NONE
                : new Findings(release(), null);
    unit = isSuspicious() ? unit : filter.noise().observedUnit();
    return findings;
  }

  public boolean holdsOutliers() {
    return !held.isEmpty();
  }

  /** Gives up the outliers that were waiting to be told from a change. */
  public List<Finding> release() {
    List<Finding> released = List.copyOf(held);
    held.clear();
    return released;
  }

  private Residual residual(AdaptiveFilter filter, RegressionRow row, Innovation innovation) {
    double least = innovation.rounding * innovation.rounding / innovation.filterVariance;
    double inForce = unit > least ? unit : least;
    // While the noise is little known, an error is taken to be as much smaller as it is likelier.
    double caution = CAUTION.normal() / CAUTION.quantile((double) filter.noise().rows());
    double standardised =
        rows == 1 ? 0 : caution * innovation.error / Math.sqrt(innovation.filterVariance * inForce);
    return new Residual(row, innovation, filter, inForce, standardised, rows, hasStarted);
  }

  private Findings follow(Finding.Change found, Residual residual) {
    StructuralChange change = found.change();

    // What begins just after a jump only corrects it.
    boolean corrects =
        sinceJump >= 0
            && sinceJump - change.rows() <= Explanation.patience(residual.row().layout.size());
    boolean isNews = found.isNews() && !corrects;

    residual.filter().adapt(change, residual.innovation());
    if (change.jump() != null && sinceJump >= 0 && sinceJump < RegressorMoments.MEMORY) {
      // Jumps that recur may be drift that the tuning has lost sight of.
      residual.filter().restoreDrift(change.jump().terms().get(0).coefficient());
    }
    detectors.forEach(Detector::restart);
    sinceJump = change.jump() == null ? sinceJump : 0;
    // The errors of a jump that recurs may have been taken for one spell, or be too young to count.
    boolean setsNoRecord = held.stream().allMatch(each -> each.precedent().butForOneSpell());
    List<Finding> outliers = release();
    boolean hasJustRecurred = change.jump() != null && (rows < PeakHistory.YOUTH || setsNoRecord);
    sinceAlert = isNews ? 0 : sinceAlert;
    return new Findings(isNews ? List.of(found) : hasJustRecurred ? List.of() : outliers, change);
  }

  private Findings inspectRegressor(RegressorMoments moments, RegressionRow row, int index) {
    double value = row.regressors[index];
    double score = Math.abs(value - moments.mean(index)) / moments.spread(index);
    // A lag of the response only repeats an outlier that has been told.
    boolean isNews =
        hasStarted
            && !row.layout.echoesResponse(index)
            && extremeRegressors.raisesAlert(score, Math.max(1, rows), thresholds);
    extremeRegressors.observe(score, rows);
    return isNews
        ? new Findings(
            List.of(
                new Finding.Outlier(
                    row.position,
                    score,
                    index,
                    0,
                    value,
                    moments.mean(index),
                    new Finding.Precedent(moments.spread(index), false),
                    false)),
            null)
        : Findings.NONE;
  }

  private boolean isInEpisode() {
    return sinceAlert >= 0 && sinceAlert < PeakHistory.EPISODE;
  }

  private void age() {
    rows++;
    sinceJump += sinceJump < 0 ? 0 : 1;
    sinceAlert = isInEpisode() ? sinceAlert + 1 : -1;
    extremeRegressors.observe(0, rows);
    if (rows % thresholds.every == 0) {
      forEachHistory(PeakHistory::forgetRecord);
    }
  }

  private void forEachHistory(Consumer<PeakHistory> action) {
    action.accept(extremeRegressors);
    detectors.forEach(detector -> detector.histories().forEach(action));
  }
}
