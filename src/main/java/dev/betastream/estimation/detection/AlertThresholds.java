package dev.betastream.estimation.detection;

import dev.betastream.estimation.observation.StudentT;
import org.hipparchus.distribution.continuous.NormalDistribution;

/**
 * The model's thresholds: what a statistic passes about once in so many rows if the errors are
 * normal and independent. It must also pass its own {@link PeakHistory}.
 */
public final class AlertThresholds {
  /** A cumulative sum passes h less often than once in exp(h) rows, by about exp of this. */
  private static final double SLACK = 1.5;

  final long every;
  final double logEvery;

  /** In standard deviations. Half of the promised outliers are left to the other statistics. */
  final StudentT outlier;

  public AlertThresholds(double falseAlarmEvery) {
    every = (long) falseAlarmEvery;
    logEvery = StrictMath.log(falseAlarmEvery);
    outlier =
        StudentT.like(
            Math.max(
                3.5,
                -new NormalDistribution().inverseCumulativeProbability(0.25 / falseAlarmEvery)));
  }

  /**
   * For the largest of several cumulative sums of log likelihood ratios (Lorden 1971), given the
   * log of their number.
   */
  double evidence(double logSums) {
    return logEvery + logSums - SLACK;
  }
}
