package dev.betastream.estimation.detection;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.forecast.StudentT;
import dev.betastream.estimation.learning.AdaptiveFilter;
import dev.betastream.estimation.learning.Innovation;
import dev.betastream.estimation.learning.StructuralChange;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Watches the errors of a filter that damps and adapts, and decides what is worth an alert: nothing
 * at the start, one alert for one change, and an outlier only once it is known to begin none.
 */
public final class InnovationMonitor {
  /** Each further coefficient adds some rows to the start-up, up to a limit, for the tuning. */
  private static final int START_UP_PER_COEFFICIENT = 10;

  private static final int LONGEST_START_UP = 58;

  /** Rows with a prediction before a single coefficient is watched. */
  private static final int START_UP = 18;

  /**
   * What begins within this many rows of a change, and more for each coefficient, is part of it.
   */
  private static final int SETTLING = 2;

  /** A fall in the noise counts only after this many, since a filter's errors fall as it learns. */
  private static final int NOISE_SETTLING = 40;

  /** Jumps this close together may be drift that the tuning has lost sight of. */
  private static final int RECURRING = 1000;

  private static final int MOST_HELD = 16;

  private final AlertThresholds thresholds;
  final CusumDetector detector;
  final InnovationBaseline baseline = new InnovationBaseline();
  final List<Outlier> held = new ArrayList<>();

  /** The rows of the start-up so far, or -1 once it is over. */
  int startUp;

  long sinceChange = START_UP;
  boolean hasChanged;

  /**
   * What one row brought.
   *
   * @param change has been followed by the monitored filter
   * @param isNew whether the change deserves an alert
   */
  public record Findings(List<Outlier> outliers, @Nullable StructuralChange change, boolean isNew) {
    public static final Findings NONE = new Findings(List.of(), null, false);
  }

  public InnovationMonitor(AlertThresholds thresholds) {
    this.thresholds = thresholds;
    detector = new CusumDetector(thresholds);
  }

  public boolean hasStarted() {
    return startUp < 0;
  }

  public boolean isSuspicious() {
    return detector.isSuspicious();
  }

  /** Looks at a row that the filter has just taken. */
  public Findings inspect(AdaptiveFilter adaptiveFilter, RegressionRow row, Innovation innovation) {
    if (innovation.extremeRegressor >= 0 && hasStarted()) {
      double value = row.regressors[innovation.extremeRegressor];
      double usual = Math.sqrt(adaptiveFilter.scales().meanSquare(innovation.extremeRegressor));
      return new Findings(
          List.of(
              new Outlier(
                  row.position,
                  Math.abs(value) / usual,
                  innovation.extremeRegressor,
                  value,
                  usual)),
          null,
          false);
    }
    if (Double.isNaN(innovation.error)) {
      return Findings.NONE;
    }
    double error = baseline.standardised(innovation);
    double news = baseline.news(error);
    baseline.learn(innovation, adaptiveFilter.noise());
    Findings findings =
        hasStarted() ? weigh(adaptiveFilter, row, innovation, error, news) : Findings.NONE;
    if (!hasStarted()) {
      int length =
          Math.min(LONGEST_START_UP, START_UP + START_UP_PER_COEFFICIENT * (row.layout.size() - 1));
      startUp = startUp + 1 < length ? startUp + 1 : -1;
    }
    if (!isSuspicious()) {
      baseline.settle(adaptiveFilter.noise());
    }
    return findings;
  }

  public boolean holdsOutliers() {
    return !held.isEmpty();
  }

  /** Gives up the outliers that were waiting to be told from a change. */
  public List<Outlier> release() {
    List<Outlier> released = List.copyOf(held);
    held.clear();
    return released;
  }

  private Findings weigh(
      AdaptiveFilter adaptiveFilter,
      RegressionRow row,
      Innovation innovation,
      double error,
      double news) {
    sinceChange++;
    boolean settling = sinceChange <= row.layout.size() + SETTLING;
    boolean outlier = Math.abs(error) > thresholds.outlier();
    detector.take(
        row, innovation, adaptiveFilter.scales(), error, news, outlier, baseline.allowance());
    if (outlier
        && !settling
        && Math.abs(innovation.score)
            > StudentT.quantile(
                thresholds.outlier(), (double) Math.max(1, adaptiveFilter.noise().rows()))) {
      held.add(
          new Outlier(
              row.position, Math.abs(innovation.score), -1, row.response, innovation.predicted));
    }
    StructuralChange change =
        detector.verdict(
            row.layout, baseline, adaptiveFilter.noise().inFilter(), baseline.unit(innovation));
    if (change == null) {
      boolean waits = held.isEmpty() || (isSuspicious() && held.size() < MOST_HELD);
      return waits ? Findings.NONE : new Findings(release(), null, false);
    }
    boolean isNew = sinceChange - change.rows() >= settlingRows(change, row);
    adaptiveFilter.adapt(change, innovation);
    if (isNew && hasChanged && sinceChange < RECURRING && !change.terms().isEmpty()) {
      adaptiveFilter.restoreDrift(change.terms().get(0).coefficient());
    }
    hasChanged = true;
    detector.reset();
    sinceChange = 0;
    held.clear();
    return new Findings(List.of(), change, isNew);
  }

  private static int settlingRows(StructuralChange change, RegressionRow row) {
    boolean quieter = change.noiseAfter() < change.noiseBefore();
    return quieter ? NOISE_SETTLING : SETTLING + 2 * (row.layout.size() - 1);
  }
}
