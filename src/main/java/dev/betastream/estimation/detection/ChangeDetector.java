package dev.betastream.estimation.detection;

import dev.betastream.estimation.learning.Innovation;
import dev.betastream.estimation.learning.RobustWeight;
import dev.betastream.estimation.learning.StructuralChange;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a jump in the coefficients, or a rise in the noise. Cumulative sums say that something has
 * changed: one for each coefficient, direction and size, on the centred regressor times the clipped
 * error, and one on the squared error. An {@link Explanation} of the suspect rows then says what.
 */
final class ChangeDetector implements Detector {
  /** The smaller shift looked for, in standard deviations of the response. */
  private static final double SHIFT = 0.85;

  /** The ratio of variances looked for, and that of the larger shift to the smaller. */
  private static final double LOUDER = 2.6;

  /** A change is suspected when the evidence is this far above the log of the number of sums. */
  private static final double SUSPECT = 1.5;

  /**
   * Drift is never known exactly, and the rarer an alarm must be, the more that matters. For each
   * unit of log interval beyond this, the coefficients' share of the errors' variance counts once
   * more.
   */
  private static final double TRUSTS_DRIFT = 8;

  private static final double[] SHIFTS = {SHIFT, -SHIFT, LOUDER * SHIFT, -LOUDER * SHIFT};
  private static final double LOG_LOUDER = StrictMath.log(LOUDER);

  private final AlertThresholds thresholds;
  private final List<Cusum> shifts = new ArrayList<>();
  private final Cusum louder = new Cusum();
  private final SuspectRows suspects = new SuspectRows();
  private final PeakHistory shiftEvidence = new PeakHistory();
  private final PeakHistory louderEvidence = new PeakHistory();

  // A sum restarts at each change, so it cannot show how large the changes that recur are.
  private final PeakHistory jumps = new PeakHistory();

  private final PeakHistory noises = new PeakHistory();

  /** Of single errors, as damped: a jump must explain more than one of them does. */
  private final PeakHistory squares = new PeakHistory();

  private double logSums;

  /**
   * Whether a first outlier is among the suspects. Its evidence keeps them, but raises no alarm.
   */
  private boolean hasOutlier;

  private boolean isSuspicious;

  ChangeDetector(AlertThresholds thresholds) {
    this.thresholds = thresholds;
  }

  @Override
  public int number() {
    return 3;
  }

  @Override
  public @Nullable Finding inspect(Residual residual) {
    Innovation innovation = residual.innovation();
    double error = clipped(residual.standardised() / Math.sqrt(1 + doubt(residual)));
    Cusum leader = addToShifts(residual, error);
    louder.add(louderRatio(error), residual.row().position);
    isSuspicious =
        Math.max(leader.evidence(), louder.evidence()) > logSums + SUSPECT
            || innovation.isFirstOutlier;
    hasOutlier = isSuspicious && (hasOutlier || innovation.isFirstOutlier);
    if (isSuspicious) {
      suspects.add(residual);
    } else {
      suspects.clear();
    }
    double forShift =
        leader.evidence() - (hasOutlier ? shiftRatio(LOUDER * SHIFT, RobustWeight.CLIP) : 0);
    double forNoise = louder.evidence() - (hasOutlier ? louderRatio(RobustWeight.CLIP) : 0);
    boolean shiftPasses = forShift > thresholds.evidence(logSums);
    boolean noisePasses = forNoise > thresholds.evidence(1);
    boolean shifted = shiftPasses && shiftEvidence.isBeyond(forShift, residual.rows(), thresholds);
    boolean gotLouder =
        noisePasses && louderEvidence.isBeyond(forNoise, residual.rows(), thresholds);
    remember(residual, forShift, forNoise);
    boolean alarm = isSuspicious && residual.mayAlert() && (shifted || gotLouder);
    // What is usual for this series, or stays unexplained, is left to the learning.
    isSuspicious &=
        residual.mayAlert() && !suspects.isFull() && (alarm || !(shiftPasses || noisePasses));
    Explanation best = alarm ? Explanation.of(suspects, residual, gotLouder) : null;
    if (best == null || (!best.isJump() && !gotLouder)) {
      return null;
    }
    shiftEvidence.dropEpisode();
    louderEvidence.dropEpisode();
    Cusum sum = best.isJump() && shifted ? leader : louder;
    return judged(best.change(sum.start(), sum.evidence()), best.size(), residual);
  }

  private void remember(Residual residual, double forShift, double forNoise) {
    if (isSuspicious && !suspects.isFull()) {
      // Evidence that is still growing must not become its own threshold.
      shiftEvidence.extend(Math.max(0, forShift));
      louderEvidence.extend(Math.max(0, forNoise));
    } else {
      shiftEvidence.observe(Math.max(0, forShift), residual.rows());
      louderEvidence.observe(Math.max(0, forNoise), residual.rows());
    }
    double damped = residual.innovation().weight * residual.innovation().error;
    squares.observe(
        residual.settledShare() * damped * damped / residual.innovation().rowFactor,
        residual.rows());
    noises.observe(residual.mayAlert() ? residual.variance(residual.unit()) : 0, residual.rows());
  }

  /** A change is news if its size, a mean square, is beyond the series' past. */
  private Finding judged(StructuralChange change, double size, Residual residual) {
    long rows = residual.rows();
    if (change.jump() == null) {
      return new Finding.Change(
          change,
          Math.sqrt(size),
          noises.precedent(size).root(),
          noises.raisesAlert(size, rows, thresholds));
    }
    long length =
        1 + Math.max(change.rows(), residual.row().position.step() - change.start().step());
    boolean isNews =
        jumps.isBeyond(size, rows, thresholds)
            && squares.isBeyond(size * (double) length, rows, thresholds);
    Finding found =
        new Finding.Change(change, Math.sqrt(size), jumps.precedent(size).root(), isNews);
    jumps.extend(size);
    jumps.endEpisode();
    if (isNews) {
      squares.dropEpisode();
    }
    return found;
  }

  private double doubt(Residual residual) {

    return Math.max(0, thresholds.logEvery - TRUSTS_DRIFT) * residual.coefficientShare();
  }

  /** Returns the sum that then has the most evidence. */
  private Cusum addToShifts(Residual residual, double error) {
    growTo(residual.row().regressors.length * SHIFTS.length);
    Cusum leader = shifts.get(0);
    for (int i = 0; i < residual.row().regressors.length; i++) {
      double exposure = residual.exposure(i);
      for (int s = 0; s < SHIFTS.length; s++) {
        Cusum sum = shifts.get(i * SHIFTS.length + s);
        double expected = Math.max(-LOUDER * SHIFT, Math.min(LOUDER * SHIFT, SHIFTS[s] * exposure));
        sum.add(shiftRatio(expected, error), residual.row().position);
        leader = sum.evidence() > leader.evidence() ? sum : leader;
      }
    }
    return leader;
  }

  /** The log of N(error; expected, 1) / N(error; 0, 1). */
  private static double shiftRatio(double expected, double error) {
    return expected * (error - expected / 2);
  }

  /** The log of N(error; 0, LOUDER) / N(error; 0, 1). */
  private static double louderRatio(double error) {
    return (error * error * (1 - 1 / LOUDER) - LOG_LOUDER) / 2;
  }

  private static double clipped(double error) {
    return Math.max(-RobustWeight.CLIP, Math.min(RobustWeight.CLIP, error));
  }

  private void growTo(int sums) {
    if (shifts.size() < sums) {
      Stream.generate(Cusum::new).limit(sums - shifts.size()).forEach(shifts::add);
      logSums = StrictMath.log(sums);
    }
  }

  @Override
  public boolean isSuspicious() {
    return isSuspicious;
  }

  @Override
  public void restart() {
    shifts.forEach(Cusum::reset);
    louder.reset();
    suspects.clear();
    hasOutlier = false;
    isSuspicious = false;
  }

  @Override
  public List<PeakHistory> histories() {
    return List.of(shiftEvidence, louderEvidence, jumps, noises, squares);
  }

  @Override
  public void save(SavedNumbers out) {
    out.put(shifts.size());
    shifts.forEach(sum -> sum.save(out));
    louder.save(out);
    suspects.save(out);
    out.put(hasOutlier);
    out.put(isSuspicious);
  }

  @Override
  public void restore(SavedNumbers in) {
    // One at a time, since a damaged count could fill the heap.
    for (int left = in.count(); left > 0; left--) {
      Cusum sum = new Cusum();
      sum.restore(in);
      shifts.add(sum);
    }
    logSums = StrictMath.log(shifts.size());
    louder.restore(in);
    suspects.restore(in);
    hasOutlier = in.flag();
    isSuspicious = in.flag();
  }
}
