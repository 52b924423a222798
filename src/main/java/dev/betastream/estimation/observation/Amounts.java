package dev.betastream.estimation.observation;

import org.hipparchus.analysis.solvers.BrentSolver;
import org.hipparchus.special.Gamma;
import org.hipparchus.util.FastMath;

/**
 * A gamma distribution with the two moments of a prediction.
 *
 * @param spread the squared coefficient of variation
 * @param q the variance of η
 */
record Amounts(double mean, double spread, double q) implements Distribution {
  /** Up to here Wilson and Hilferty's (1931) cube root is within a percent or two. */
  private static final double NEARLY_NORMAL = 0.15;

  @Override
  public double variance() {
    return mean * mean * spread;
  }

  @Override
  public double quantile(double p, double z) {
    if (q > 1) {
      // A gamma with such a variance has nearly all its weight at zero, where a lognormal has not.
      double logVariance = FastMath.log1p(spread);
      return mean * FastMath.exp(z * Math.sqrt(logVariance) - logVariance / 2);
    }
    double root = 1 - spread / 9 + z * Math.sqrt(spread) / 3;
    if (spread < NEARLY_NORMAL && root > 0) {
      return mean * root * root * root;
    }
    double log =
        new BrentSolver(1e-6)
            .solve(
                200,
                x -> Gamma.regularizedGammaP(1 / spread, FastMath.exp(x)) - (x <= -700 ? 2 : p),
                -700,
                FastMath.log(100 + 2 / spread),
                root > 0.1 ? FastMath.log(root * root * root / spread) : 0);
    return mean * spread * FastMath.exp(log);
  }
}
