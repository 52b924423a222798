package dev.betastream.estimation.observation;

import dev.betastream.model.text.NumberText;
import org.hipparchus.special.Beta;
import org.hipparchus.special.Gamma;
import org.hipparchus.util.FastMath;
import org.jspecify.annotations.Nullable;

/** Successes in n trials, each with the probability 1 / (1 + exp −η). */
final class BinomialFamily extends Family {
  /** Beyond this a probability is one, to a double. */
  private static final double LARGEST_ETA = 30;

  @Override
  public String name() {
    return "binomial";
  }

  @Override
  public String link() {
    return "logit";
  }

  @Override
  public boolean hasTrials() {
    return true;
  }

  @Override
  public @Nullable String fault(double y, double n) {
    return y > n ? "is more than its " + NumberText.counted((long) n, "trial") : Counts.fault(y);
  }

  @Override
  public double mean(double eta, double n) {
    return n / (1 + FastMath.exp(-bounded(eta)));
  }

  @Override
  public double eta(double mean, double n) {
    return bounded(FastMath.log(Math.max(0, mean) / Math.max(0, n - mean)));
  }

  @Override
  double slope(double mean, double n) {
    return mean * (n - mean) / n;
  }

  @Override
  double variance(double mean, double n, double d) {
    return slope(mean, n);
  }

  @Override
  double logKernel(double y, double eta, double n, double d) {
    return y * eta - n * (Math.max(0, eta) + FastMath.log1p(FastMath.exp(-Math.abs(eta))));
  }

  @Override
  double logConstant(double y, double n, double d) {
    return y == 0 || y == n ? 0 : -FastMath.log(n + 1) - Beta.logBeta(y + 1, n - y + 1);
  }

  @Override
  double curvature(double y, double mean, double n, double d) {
    return slope(mean, n);
  }

  @Override
  public Reading alone(double y, double n, double d) {
    return new Reading(
        Gamma.digamma(y + 0.5) - Gamma.digamma(n - y + 0.5),
        Gamma.trigamma(y + 0.5) + Gamma.trigamma(n - y + 0.5));
  }

  @Override
  Distribution distribution(double f, double q, double n, double d) {
    double centre = mean(f, 1);
    double shift = 0;
    double square = 0;
    for (int i = 0; i < Posterior.NODES.length; i++) {
      double distance = mean(f + Math.sqrt(q) * Posterior.NODES[i], 1) - centre;
      shift += Posterior.WEIGHTS[i] * distance;
      square += Posterior.WEIGHTS[i] * distance * distance;
    }
    double p = centre + shift;
    return new Successes(n, p, Math.max(0, square - shift * shift) / (p * (1 - p)));
  }

  /** The empirical logit (Cox 1970), which is finite for none and for all. */
  @Override
  public double asLag(double y, double variance, double n) {
    return meanLog(y + 0.5, variance) - meanLog(n - y + 0.5, variance);
  }

  @Override
  public double lagSlope(double mean, double n) {
    return n == 0 ? 0 : slope(mean, n) * (1 / (mean + 0.5) + 1 / (n - mean + 0.5));
  }

  private static double bounded(double eta) {
    return Math.max(-LARGEST_ETA, Math.min(LARGEST_ETA, eta));
  }
}
