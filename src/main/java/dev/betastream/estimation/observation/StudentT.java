package dev.betastream.estimation.observation;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.hipparchus.analysis.solvers.BrentSolver;
import org.hipparchus.distribution.continuous.TDistribution;
import org.hipparchus.special.Erf;

/**
 * Quantiles of Student's t distribution that are as rare as one value of a standard normal. They
 * are tabulated once, since the library finds each by a search.
 */
public final class StudentT {
  /** Whole degrees of freedom up to here are in the table. */
  private static final int TABULATED = 64;

  private static final Map<Double, StudentT> BY_NORMAL = new ConcurrentHashMap<>();

  private final double normal;
  private final double[] table = new double[TABULATED + 1];

  private StudentT(double normal) {
    this.normal = normal;
    double tail = Erf.erfc(normal / Math.sqrt(2)) / 2;
    for (int degrees = 1; degrees <= TABULATED; degrees++) {
      table[degrees] = solve(tail, degrees);
    }
  }

  /** The table for a normal quantile above zero. */
  public static StudentT like(double normal) {
    return BY_NORMAL.computeIfAbsent(normal, StudentT::new);
  }

  public double normal() {
    return normal;
  }

  /** The quantile at one degree of freedom or more; fewer count as one. */
  public double quantile(double degrees) {
    if (degrees > TABULATED) {
      // The quantile is a series in 1 / degrees (Abramowitz and Stegun 1964, 26.7.5). Its first
      // term is known, and the second is set to meet the table.
      double first = normal * (normal * normal + 1) / 4;
      double second = (table[TABULATED] - normal - first / TABULATED) * TABULATED * TABULATED;
      return normal + (first + second / degrees) / degrees;
    }
    int below = (int) degrees;
    if (below < 1 || below == degrees) {
      return table[Math.max(1, below)];
    }
    // The quantile's log is nearly linear in 1 / degrees.
    double share = (degrees - below) * (below + 1) / degrees;
    return table[below] * StrictMath.pow(table[below + 1] / table[below], share);
  }

  /** Whether a value is beyond the {@link #quantile}, which few are near enough to need. */
  public boolean isPassedBy(double value, double degrees) {
    return value > normal && value > quantile(degrees);
  }

  /** The lower tail is used because it keeps the digits of a tiny probability. */
  private static double solve(double tail, int degrees) {
    TDistribution distribution = new TDistribution(degrees);
    return StrictMath.exp(
        new BrentSolver(1e-14, 1e-14, 0)
            .solve(
                1000,
                log -> distribution.cumulativeProbability(-StrictMath.exp(log)) - tail,
                -50,
                100));
  }
}
