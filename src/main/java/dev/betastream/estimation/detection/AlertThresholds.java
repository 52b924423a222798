package dev.betastream.estimation.detection;

import java.util.stream.IntStream;
import org.hipparchus.distribution.continuous.NormalDistribution;

/**
 * The evidence that an alert needs. For Gaussian errors and known dynamics, a cumulative sum raises
 * a false alarm about once in exp(threshold) rows. The margins allow for all that is not so, and
 * were set by the simulation that docs/alerts.md reports.
 */
public final class AlertThresholds {
  private static final double SHIFT_MARGIN = -2.1;
  private static final double LOUDER_MARGIN = -1.3;

  /** Quieter errors do no harm, so they are told only when beyond doubt. */
  private static final double QUIETER_MARGIN = 27;

  // Learnt drift and heavy tails make rare events less rare, so beyond a log interval of LAX they
  // raise a threshold in proportion, and beyond STRICT everything does.
  private static final double LAX = 6;
  private static final double STRICT = 9.22;
  private static final double PER_FILTER_SHARE = 5.5;
  private static final double GREATEST_SHARE = 0.2;
  private static final double SHIFT_PER_HEAVINESS = 0.3;
  private static final double PER_STRICTNESS = 1.5;

  private static final double[] LOGS =
      IntStream.range(0, 256).mapToDouble(StrictMath::log).toArray();

  private final double base;
  private final double rarity;
  private final double outlier;

  public AlertThresholds(double falseAlarmEvery) {
    double logInterval = StrictMath.log(falseAlarmEvery);
    base = logInterval + PER_STRICTNESS * Math.max(0, logInterval - STRICT);
    rarity = Math.max(0, logInterval - LAX);
    outlier =
        Math.max(
            3.5, -new NormalDistribution().inverseCumulativeProbability(0.33 / falseAlarmEvery));
  }

  /** For each of so many sums, where the dynamics and the tails give no cause for doubt. */
  double shift(int sums) {
    return base + (sums < LOGS.length ? LOGS[sums] : StrictMath.log(sums)) + SHIFT_MARGIN;
  }

  double shiftSurcharge(InnovationBaseline baseline) {
    return rarity
        * (PER_FILTER_SHARE * Math.min(GREATEST_SHARE, baseline.filterShare())
            + SHIFT_PER_HEAVINESS * baseline.heaviness());
  }

  double louder(InnovationBaseline baseline) {
    return base + LOUDER_MARGIN + rarity * baseline.heaviness();
  }

  double quieter() {
    return base + QUIETER_MARGIN;
  }

  /** In standard deviations. */
  double outlier() {
    return outlier;
  }
}
