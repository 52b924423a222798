package dev.betastream.estimation.detection;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.learning.Innovation;
import dev.betastream.estimation.learning.RegressorScales;
import dev.betastream.estimation.learning.RobustWeight;
import dev.betastream.estimation.learning.StructuralChange;
import dev.betastream.kalman.RecursiveLeastSquares;
import dev.betastream.model.formula.Term;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a jump in a coefficient or in the noise. It keeps a {@link Cusum} for each coefficient,
 * direction and size, on the regressor times the error, and one for each direction of the noise.
 */
final class CusumDetector {
  /** The shifts looked for, in standard deviations of the response. */
  private static final double[] SHIFTS = {0.85, -0.85, 2.1, -2.1};

  /** The ratios of variance looked for. */
  private static final double LOUDER = 2.6;

  private static final double QUIETER = 0.1;

  private static final double LOG_LOUDER = StrictMath.log(LOUDER);
  private static final double LOG_QUIETER = StrictMath.log(QUIETER);

  private static final double CLIP = 4;
  private static final double NOISE_CLIP = 3.5;

  /** No row's evidence counts for more than this share of the plain threshold. */
  private static final double ROW_SHARE = 0.58;

  /** Evidence of a louder noise from which a refit is kept. */
  private static final double REFIT_FROM = 2;

  /** Evidence from which a change is suspected. */
  private static final double SUSPECT = 3.5;

  /** By how much a shift must explain the rows better than a larger noise does. */
  private static final double BETTER_THAN_NOISE = 3.5;

  /** Other things equal, the intercept is this much likelier to have changed. */
  private static final double INTERCEPT_ODDS = 1.5;

  /** Coefficients less plausible than this are not named. */
  private static final double IMPLAUSIBLE = 0.02;

  /** A first outlier beyond this many standard deviations is left out of a change's size. */
  private static final double ABSURD = 12;

  /** Past this many coefficients, a refit would take too many rows and too much state. */
  private static final int LARGEST_REFIT = 24;

  private final AlertThresholds thresholds;
  private final Cusum louder = new Cusum();
  private final Cusum quieter = new Cusum();

  /** The two above, and then each coefficient's. */
  final List<Cusum> all = new ArrayList<>(List.of(louder, quieter));

  @Nullable LeastSquaresRefit refit;
  private boolean isSuspicious;

  CusumDetector(AlertThresholds thresholds) {
    this.thresholds = thresholds;
  }

  /**
   * Takes in a row that was weighed against its prediction.
   *
   * @param error standardised
   * @param news the same less what follows from the last error
   * @param allowance the factor by which their variance may exceed one with nothing amiss
   */
  void take(
      RegressionRow row,
      Innovation innovation,
      RegressorScales scales,
      double error,
      double news,
      boolean outlier,
      double allowance) {
    growTo(row.regressors.length);
    boolean far = Math.abs(error) > RobustWeight.LIMIT;
    if (far) {
      // What slight evidence came before so large an error is no part of the same change.
      all.stream()
          .filter(cusum -> !cusum.hasOutlier() && cusum.suspicion() < SUSPECT)
          .forEach(Cusum::reset);
      refit = louder.suspicion() == 0 ? null : refit;
    }
    double most = ROW_SHARE * thresholds.shift(all.size() - 2);
    double clipped = Math.max(-CLIP, Math.min(CLIP, news));
    boolean absurd = outlier && Math.abs(error) > ABSURD;
    for (int i = 0; i < row.regressors.length; i++) {
      double regressor = row.regressors[i];
      if (regressor == 0) {
        continue;
      }
      double exposure = regressor / Math.sqrt(scales.meanSquare(i));
      for (int s = 0; s < SHIFTS.length; s++) {
        double expected = Math.max(-CLIP, Math.min(CLIP, SHIFTS[s] * exposure));
        Cusum cusum = shift(i, s);
        boolean counts = !absurd || cusum.hasOutlier();
        if (cusum.add(Math.min(most, expected * (clipped - expected / 2)), outlier, row.position)
            && counts) {
          cusum.measure(
              regressor, innovation.coefficients[i], innovation.error, innovation.filterVariance);
        }
      }
    }
    double square = Math.min(error * error, NOISE_CLIP * NOISE_CLIP);
    boolean counts = !absurd || louder.hasOutlier();

    if (louder.add(louderEvidence(square / allowance), far, row.position) && counts) {
      louder.measure(0, 0, innovation.error, innovation.filterVariance);
    }
    // Errors that are all rounding cannot get quieter.
    boolean noisy = innovation.variance > innovation.rounding * innovation.rounding;
    if (quieter.add(
        noisy ? (square * (1 - 1 / QUIETER) - LOG_QUIETER) / 2 : -1, false, row.position)) {
      quieter.measure(0, 0, innovation.error, innovation.filterVariance);
    }
    if (louder.suspicion() == 0 || (refit != null && refit.size() < row.regressors.length)) {
      refit = null;
    } else if (refit == null
        && louder.suspicion() > REFIT_FROM
        && row.regressors.length <= LARGEST_REFIT) {
      refit =
          new LeastSquaresRefit(
              innovation.coefficients, new RecursiveLeastSquares(innovation.coefficients.length));
    }
    if (refit != null && counts) {
      refit.take(row, innovation.filterVariance);
    }
    reviewSuspicion();
  }

  boolean isSuspicious() {
    return isSuspicious;
  }

  void reviewSuspicion() {
    isSuspicious = louder.suspicion() > SUSPECT;
    for (int i = 2; i < all.size(); i++) {
      isSuspicious |= all.get(i).suspicion() > SUSPECT;
    }
  }

  /** The change that the rows so far show, if any. */
  @Nullable StructuralChange verdict(
      CoefficientLayout layout, InnovationBaseline baseline, double noise, double unit) {
    double threshold = thresholds.shift(all.size() - 2) + thresholds.shiftSurcharge(baseline);
    boolean shiftLikelier = false;
    for (int i = 2; isSuspicious && i < all.size(); i++) {
      Cusum cusum = all.get(i);
      if (cusum.evidence() > SUSPECT) {
        double gain = cusum.gainOverNoise(unit) - louderOutside(cusum, unit) / 2;
        if (cusum.evidence() > threshold && gain > BETTER_THAN_NOISE) {
          return shifted(layout, cusum.evidence(), noise, unit);
        }
        shiftLikelier |= gain > BETTER_THAN_NOISE - 0.5;
      }
    }
    if (quieter.evidence() > thresholds.quieter()) {
      return noiseChanged(quieter, List.of(), noise, unit);
    }
    double needed = thresholds.louder(baseline) * (shiftLikelier ? 2.2 : 1);
    if (louder.evidence() <= needed || (refit != null && !refit.canJudge())) {
      return null;
    }
    return noiseChanged(
        louder,
        refit == null ? List.of() : refit.explanation(louder.meanSquare(), unit),
        noise,
        unit);
  }

  void reset() {
    all.forEach(Cusum::reset);
    refit = null;
    isSuspicious = false;
  }

  private StructuralChange shifted(
      CoefficientLayout layout, double score, double noise, double unit) {
    Cusum[] best = new Cusum[layout.size()];
    double[] gains = new double[best.length];
    for (int i = 0; i < best.length; i++) {
      int coefficient = i;
      best[i] =
          IntStream.range(0, SHIFTS.length)
              .mapToObj(s -> shift(coefficient, s))
              .max(Comparator.comparingDouble(cusum -> cusum.gain(unit)))
              .orElseThrow();
      boolean isIntercept = layout.name(i).equals(Term.intercept().name());
      gains[i] =
          best[i].gain(unit) > 0
              ? best[i].gain(unit) + (isIntercept ? INTERCEPT_ODDS : 0)
              : Double.NEGATIVE_INFINITY;
    }
    List<Integer> ranked =
        IntStream.range(0, best.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -gains[i]))
            .toList();
    int first = ranked.get(0);
    List<StructuralChange.Term> terms =
        ranked.stream()
            .map(
                i ->
                    best[i].term(
                        i,
                        unit,
                        i == first
                            ? 1
                            : Math.min(0.99, StrictMath.exp((gains[i] - gains[first]) / 2))))
            .filter(term -> term.plausibility() > IMPLAUSIBLE)
            .toList();
    return new StructuralChange(
        best[first].start(), best[first].rows(), score, terms, noise * unit, noise * unit);
  }

  private static StructuralChange noiseChanged(
      Cusum cusum, List<StructuralChange.Term> instead, double noise, double unit) {
    return new StructuralChange(
        cusum.start(),
        cusum.rows(),
        cusum.evidence(),
        instead,
        noise * unit,
        noise * (instead.isEmpty() ? cusum.meanSquare() : unit));
  }

  /** The evidence of a louder noise from rows that a shift leaves unexplained. */
  private double louderOutside(Cusum shift, double unit) {
    double square = Math.min(shift.meanSquare() / unit, NOISE_CLIP * NOISE_CLIP);
    return Math.max(0, louder.suspicion() - (double) shift.rows() * louderEvidence(square));
  }

  private static double louderEvidence(double square) {
    return (square * (1 - 1 / LOUDER) - LOG_LOUDER) / 2;
  }

  private Cusum shift(int coefficient, int size) {
    return all.get(2 + coefficient * SHIFTS.length + size);
  }

  void growTo(int coefficients) {
    while (all.size() < 2 + coefficients * SHIFTS.length) {
      all.add(new Cusum());
    }
  }
}
