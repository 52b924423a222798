package dev.betastream.estimation.panel;

import dev.betastream.kalman.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The units' latest residuals, which say how far chance can move one period's slopes, whatever the
 * errors' variances and correlations across units. If a shift in the slopes moves unit i's row by
 * u(i), the evidence for it is Σ u(i) e(i). Each earlier period's residuals give one draw of that
 * sum, so their mean square estimates its variance, as in Driscoll and Kraay (1998).
 */
final class ResidualHistory {
  /** A prime, so that periods at any even spacing fill all places. */
  private static final int PERIODS = 31;

  /** Periods of independent and equal errors that are taken as seen. */
  private static final double PRIOR_PERIODS = 3;

  /**
   * The variance of the evidence.
   *
   * @param ratio to what independent and equal errors would give
   */
  record Inflation(double ratio, double degrees) {}

  private ResidualHistory() {}

  static void remember(UnitState unit, long step, double residual) {
    if (unit.residuals.length == 0) {
      unit.residuals = new float[PERIODS];
      Arrays.fill(unit.residuals, Float.NaN);
    }
    unit.residuals[(int) (step % PERIODS)] = (float) residual;
  }

  /** Where a unit has no residual for a period, it counts as independent of the others. */
  static Inflation of(List<UnitState> units, double[] shifts, double noise) {
    double[] sums = new double[PERIODS];
    double[] unseen = new double[PERIODS];
    boolean[] isSeen = new boolean[PERIODS];
    for (int i = 0; i < shifts.length; i++) {
      float[] residuals = units.get(i).residuals;
      double variance =
          IntStream.range(0, residuals.length)
              .mapToDouble(s -> (double) residuals[s] * residuals[s])
              .filter(Double::isFinite)
              .average()
              .orElse(noise);
      for (int s = 0; s < PERIODS; s++) {
        if (s < residuals.length && Float.isFinite(residuals[s])) {
          sums[s] += shifts[i] * residuals[s];
          isSeen[s] = true;
        } else {
          unseen[s] += shifts[i] * shifts[i] * variance;
        }
      }
    }
    double total = PRIOR_PERIODS;
    double periods = PRIOR_PERIODS;
    double expected = noise * Vectors.dot(shifts, shifts);
    for (int s = 0; s < PERIODS; s++) {
      total += isSeen[s] ? (sums[s] * sums[s] + unseen[s]) / expected : 0;
      periods += isSeen[s] ? 1 : 0;
    }
    return new Inflation(total / periods, periods);
  }
}
