package dev.betastream.estimation.detection;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.learning.RobustWeight;
import dev.betastream.estimation.learning.StructuralChange;
import dev.betastream.kalman.Moments;
import dev.betastream.kalman.RecursiveLeastSquares;
import dev.betastream.model.time.Position;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One account of the suspect rows: from some row on, some coefficients have jumped, the noise has
 * risen, or both. The best account is the one with the shortest description (Rissanen 1978), which
 * is the generalised likelihood ratio (Willsky and Jones 1976) less a price for each number fitted.
 */
final class Explanation {
  /**
   * A lead in log likelihood that settles a question. A noise variance from one row costs as much.
   */
  private static final double DECISIVE = 2.5;

  private final Residual now;
  private final SuspectRows suspects;

  /** The coefficients that jump; none if only the noise does. */
  private final int[] columns;

  // Of the best first row.
  private double length = Double.POSITIVE_INFINITY;
  private int first;
  private int degrees;
  private double unitAfter;
  private double meanSquareShift;
  private @Nullable Moments shifts;
  private @Nullable Explanation rival;

  private Explanation(SuspectRows suspects, Residual now, int... columns) {
    this.now = now;
    this.suspects = suspects;
    this.columns = columns;
    search();
  }

  /**
   * The best account, or null if there is none, or if it takes more rows to tell.
   *
   * @param gotLouder whether the sum on the squared errors has raised an alarm
   */
  static @Nullable Explanation of(SuspectRows suspects, Residual now, boolean gotLouder) {
    int size = now.row().regressors.length;
    int intercept = now.row().layout.intercept();
    List<Explanation> all = new ArrayList<>(List.of(new Explanation(suspects, now)));
    for (int i = 0; i < size; i++) {
      all.add(new Explanation(suspects, now, i));
      if (intercept >= 0 && i != intercept) {
        // The line may turn about any point, and not only about the mean.
        all.add(new Explanation(suspects, now, i, intercept));
      }
    }
    if (size > (intercept < 0 ? 1 : 2) && size < suspects.rows.size()) {
      all.add(new Explanation(suspects, now, IntStream.range(0, size).toArray()));
    }
    Comparator<Explanation> shorter = Comparator.comparingDouble(each -> each.length);
    Explanation best = Collections.min(all, shorter);
    Explanation noise = all.get(0);
    Explanation next =
        all.stream()
            .filter(
                each ->
                    each.cause() != best.cause()
                        && each.columns.length <= Math.max(1, best.columns.length))
            .min(shorter)
            .orElseThrow();
    // Until all coefficients could be fitted, a larger noise may only stand in for their jumps.
    int needed =
        best.isJump() && !best.beats(noise.length)
            ? 2 * patience(size)
            : !best.beats(next.length) || best.unitAfter > now.unit()
                ? patience(size)
                : RobustWeight.LONGEST_RUN;
    if (best.rows() < needed || !best.beats(best.lengthBefore(suspects.rows.size()))) {
      return gotLouder && noise.rows() >= 2 * patience(size) && noise.unitAfter > now.unit()
          ? noise
          : null;
    }
    best.rival = !best.beats(next.length) && next.isJump() && next.cause() < size ? next : null;
    return best;
  }

  private boolean beats(double otherLength) {
    return length + DECISIVE < otherLength;
  }

  /** The rows that it may take to tell one cause from another. */
  static int patience(int coefficients) {
    return Math.min(coefficients + 2 * RobustWeight.LONGEST_RUN, PeakHistory.EPISODE / 2);
  }

  boolean isJump() {
    return columns.length > 0;
  }

  /** The mean square by which a jump moves the response, or else the errors' new variance. */
  double size() {
    return isJump() ? meanSquareShift : now.variance(unitAfter);
  }

  /** The change; a small one is dated by the cumulative sum if it began before the suspect rows. */
  StructuralChange change(Position sumStart, double score) {
    SuspectRows.Row row = suspects.rows.get(first);
    boolean beganEarlier =
        first == 0
            && row.weight() > 0
            && meanSquareShift < RobustWeight.CLIP * now.noise()
            && sumStart.step() < row.position().step();
    return new StructuralChange(
        beganEarlier ? sumStart : row.position(),
        degrees,
        score,
        isJump() ? fitted().jump(rival == null ? null : rival.fitted()) : null,
        now.noise(),
        unitAfter * now.innovation().averageNoise);
  }

  private int rows() {
    return suspects.rows.size() - first;
  }

  /** The one coefficient that is blamed, or -1 for the noise, or their number for all of them. */
  private int cause() {
    boolean isOne =
        columns.length == 1 || (columns.length == 2 && columns[1] == now.row().layout.intercept());
    return isOne ? columns[0] : isJump() ? columns.length : -1;
  }

  /** Fits the jump to ever more of the latest rows, and keeps the best. */
  private void search() {
    RecursiveLeastSquares fit = new RecursiveLeastSquares(columns.length);
    double total = 0;
    double weights = 0;
    int count = 0;
    for (int t = suspects.rows.size() - 1; t >= 0; t--) {
      SuspectRows.Row row = suspects.rows.get(t);
      if (row.weight() == 0) {
        first = first == t + 1 ? t : first;
        continue;
      }
      // A jump is measured from the coefficients as they were before the suspect rows.
      double error = row.error() + (isJump() ? row.absorbed() : 0);
      if (isJump()) {
        fit.add(centred(row.regressors()), error, 1 / row.weight());
      }

      total += row.weight() * error * error;
      weights += row.weight();
      int free = isJump() ? fit.residuals() : count + 1;
      double left = isJump() ? fit.squares() : total;
      double explained = Math.max(0, total - left);
      count++;
      if (free == 0) {
        continue;
      }
      double raised = Math.max(now.unit(), left / free);
      double asBefore = length(left, explained, count, now.unit());
      double withNoise = length(left, explained, count, raised) + DECISIVE / free;
      double whole = lengthBefore(t) + Math.min(asBefore, withNoise);
      if (whole < length) {
        length = whole;
        first = t;
        degrees = free;
        unitAfter = withNoise < asBefore ? raised : now.unit();
        meanSquareShift = explained / weights;
        shifts = isJump() ? fit.filter().coefficients().scaled(unitAfter) : null;
      }
    }
  }

  /** The negative log likelihood of the rows before this one, if nothing had changed yet. */
  private double lengthBefore(int end) {
    double squares = 0;
    for (SuspectRows.Row row : suspects.rows.subList(0, end)) {
      squares += row.weight() * row.error() * row.error();
    }
    return squares / now.unit() / 2;
  }

  /**
   * The rows' negative log likelihood, and the price of naming the coefficients and their jumps.
   */
  private double length(double left, double explained, int count, double unit) {
    double misfit = (left / unit + count * StrictMath.log(unit / now.unit())) / 2;
    if (isJump()) {
      misfit += columns.length * (1 + StrictMath.log1p(explained / unit / columns.length)) / 2;
    }
    // The level is as likely to jump as all the slopes together.
    boolean isLevel = cause() == now.row().layout.intercept();
    return isJump() && !isLevel ? misfit + StrictMath.log(now.row().regressors.length) : misfit;
  }

  private double[] centred(double[] regressors) {
    return Arrays.stream(columns)
        .mapToDouble(i -> (i < regressors.length ? regressors[i] : 0) - now.pivot(i))
        .toArray();
  }

  private FittedJump fitted() {
    Moments linear = requireNonNull(shifts);
    // A family's errors are relative to the old mean, so they overstate a rise and understate a
    // fall.
    boolean isLevel = cause() == now.row().layout.intercept();
    double size = isLevel ? linear.mean(0) : Math.sqrt(meanSquareShift);
    double factor =
        Math.abs(size) > 0 ? now.innovation().prediction.response().onLink(size) / size : 1;
    return new FittedJump(columns, linear.times(factor), suspects.moved, now);
  }
}
