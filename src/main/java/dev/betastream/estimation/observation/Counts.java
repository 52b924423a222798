package dev.betastream.estimation.observation;

import org.hipparchus.util.FastMath;
import org.jspecify.annotations.Nullable;

/**
 * A negative binomial distribution with the two moments of a prediction.
 *
 * @param spread its dispersion
 * @param q the variance of η
 */
record Counts(double mean, double spread, double q) implements Distribution {
  /** Past this standard deviation, summing probabilities is slow and a continuous law serves. */
  static final double WIDE = 50;

  static @Nullable String fault(double y) {
    return y < 0 ? "is negative" : y != Math.rint(y) ? "is not a whole number" : null;
  }

  @Override
  public double variance() {
    return mean + spread * mean * mean;
  }

  @Override
  public double quantile(double p, double z) {
    if (variance() > WIDE * WIDE) {
      return Math.rint(new Amounts(mean, spread + 1 / mean, q).quantile(p, z));
    }
    // P(k + 1) / P(k) = μ (1 + d k) / ((1 + d μ) (k + 1)). The first term underflows only for a
    // mean over 700.
    double logFirst = spread > 0 ? -FastMath.log1p(spread * mean) / spread : -mean;
    if (logFirst < -700) {
      return Math.ceil(
          mean + z * Math.sqrt(variance()) + (z * z - 1) * (1 + 2 * spread * mean) / 6 - 0.5);
    }
    double probability = FastMath.exp(logFirst);
    double base = mean / (1 + spread * mean);
    int count = 0;
    for (double below = probability; below < p && probability > 0; below += probability) {
      probability *= base * (1 + spread * count) / ++count;
    }
    return q > 1 && z > 0
        ? Math.max(count, Math.floor(mean * FastMath.exp(z * Math.sqrt(q) - q / 2)))
        : count;
  }
}
