package dev.betastream.regression;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Watches the errors of a learner that damps and adapts, and decides what is worth an alert:
 * nothing at the start, one alert for one change, and an outlier only once it is known to begin
 * none.
 */
final class Watch {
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

  private final Thresholds thresholds;
  private final ChangeDetector detector;
  private final Baseline baseline = new Baseline();
  private final List<Outlier> held = new ArrayList<>();

  /** The rows of the start-up so far, or -1 once it is over. */
  private int startUp;

  private long sinceChange = START_UP;
  private boolean hasChanged;

  /**
   * What one row brought.
   *
   * @param change has been followed by the watched learner
   * @param isNew whether the change deserves an alert
   */
  record Findings(List<Outlier> outliers, @Nullable Change change, boolean isNew) {
    static final Findings NONE = new Findings(List.of(), null, false);
  }

  Watch(Thresholds thresholds) {
    this.thresholds = thresholds;
    detector = new ChangeDetector(thresholds);
  }

  boolean hasStarted() {
    return startUp < 0;
  }

  boolean isSuspicious() {
    return detector.isSuspicious();
  }

  /** Looks at a row that the learner has just taken. */
  Findings look(Learner learner, Row row, Innovation seen) {
    if (seen.wildRegressor >= 0 && hasStarted()) {
      double value = row.regressors[seen.wildRegressor];
      double usual = Math.sqrt(learner.sizes().meanSquare(seen.wildRegressor));
      return new Findings(
          List.of(
              new Outlier(row.position, Math.abs(value) / usual, seen.wildRegressor, value, usual)),
          null,
          false);
    }
    if (Double.isNaN(seen.error)) {
      return Findings.NONE;
    }
    double error = baseline.standardised(seen);
    double news = baseline.news(error);
    baseline.learn(seen, learner.noise());
    Findings findings = hasStarted() ? weigh(learner, row, seen, error, news) : Findings.NONE;
    if (!hasStarted()) {
      int length =
          Math.min(LONGEST_START_UP, START_UP + START_UP_PER_COEFFICIENT * (row.layout.size() - 1));
      startUp = startUp + 1 < length ? startUp + 1 : -1;
    }
    if (!isSuspicious()) {
      baseline.settle(learner.noise());
    }
    return findings;
  }

  boolean holdsOutliers() {
    return !held.isEmpty();
  }

  /** Gives up the outliers that were waiting to be told from a change. */
  List<Outlier> release() {
    List<Outlier> released = List.copyOf(held);
    held.clear();
    return released;
  }

  void write(StateWriter out, Position now) {
    out.whole(startUp);
    out.whole(sinceChange);
    out.flag(hasChanged);
    baseline.write(out);
    detector.write(out, now);
    out.whole(held.size());
    held.forEach(outlier -> outlier.write(out));
  }

  void read(StateReader in, int coefficients, Position now) {
    startUp = (int) in.whole();
    sinceChange = in.whole();
    hasChanged = in.flag();
    baseline.read(in);
    detector.read(in, coefficients, now);
    for (int left = in.count(); left > 0; left--) {
      held.add(Outlier.read(in));
    }
  }

  private Findings weigh(Learner learner, Row row, Innovation seen, double error, double news) {
    sinceChange++;
    boolean settling = sinceChange <= row.layout.size() + SETTLING;
    boolean outlier = Math.abs(error) > thresholds.outlier();
    detector.take(row, seen, learner.sizes(), error, news, outlier, baseline.allowance());
    if (outlier
        && !settling
        && Math.abs(seen.score)
            > Student.quantile(
                thresholds.outlier(), (double) Math.max(1, learner.noise().rows()))) {
      held.add(new Outlier(row.position, Math.abs(seen.score), -1, row.response, seen.predicted));
    }
    Change change =
        detector.verdict(row.layout, baseline, learner.noise().inFilter(), baseline.unit(seen));
    if (change == null) {
      boolean waits = held.isEmpty() || (isSuspicious() && held.size() < MOST_HELD);
      return waits ? Findings.NONE : new Findings(release(), null, false);
    }
    boolean isNew = sinceChange - change.rows() >= settlingRows(change, row);
    learner.adapt(change, seen);
    if (isNew && hasChanged && sinceChange < RECURRING && !change.terms().isEmpty()) {
      learner.expectDrift(change.terms().get(0).coefficient());
    }
    hasChanged = true;
    detector.reset();
    sinceChange = 0;
    held.clear();
    return new Findings(List.of(), change, isNew);
  }

  private static int settlingRows(Change change, Row row) {
    boolean quieter = change.noiseAfter() < change.noiseBefore();
    return quieter ? NOISE_SETTLING : SETTLING + 2 * (row.layout.size() - 1);
  }
}
