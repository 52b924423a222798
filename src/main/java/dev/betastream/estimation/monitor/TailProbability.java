package dev.betastream.estimation.monitor;

import org.hipparchus.special.Beta;
import org.hipparchus.special.Erf;
import org.hipparchus.special.Gamma;

/**
 * Upper tail probabilities, computed directly so that a tiny one keeps its digits. The identities
 * are in Abramowitz and Stegun (1964), chapter 26.
 */
public final class TailProbability {
  private TailProbability() {}

  /** P(Z > x) = erfc(x / √2) / 2. */
  public static double normal(double x) {
    return Erf.erfc(x / Math.sqrt(2)) / 2;
  }

  /** P(χ²(d) > x) = Q(d / 2, x / 2), with the regularised upper incomplete gamma function. */
  public static double chiSquared(double x, double degrees) {
    return Gamma.regularizedGammaQ(degrees / 2, x / 2);
  }

  /**
   * P(F(m, n) > x) = I(n / (n + m x); n / 2, m / 2), with the regularised incomplete beta function.
   */
  public static double fisher(double x, double numerator, double denominator) {
    return Beta.regularizedBeta(
        denominator / (denominator + numerator * x), denominator / 2, numerator / 2);
  }
}
