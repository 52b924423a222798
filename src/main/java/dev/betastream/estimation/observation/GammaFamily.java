package dev.betastream.estimation.observation;

import org.hipparchus.special.Gamma;
import org.hipparchus.util.FastMath;
import org.jspecify.annotations.Nullable;

/** Amounts above zero, with variance dμ². */
final class GammaFamily extends LogLinkFamily {
  @Override
  public String name() {
    return "gamma";
  }

  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public @Nullable String fault(double y, double n) {
    return y > 0 ? null : "is not above zero";
  }

  @Override
  double variance(double mean, double n, double d) {
    return d * mean * mean;
  }

  @Override
  double logKernel(double y, double eta, double n, double d) {
    return -(eta + y / mean(eta, n)) / d;
  }

  @Override
  double logConstant(double y, double n, double d) {
    return FastMath.log(y / d) / d - FastMath.log(y) - Gamma.logGamma(1 / d);
  }

  @Override
  double curvature(double y, double mean, double n, double d) {
    return y / mean / d;
  }

  @Override
  double dispersionScore(double y, double d, double[] etas, double[] weights) {
    double score = Gamma.digamma(1 / d) - FastMath.log(y / d) - 1;
    for (int i = 0; i < etas.length; i++) {
      score += weights[i] * (etas[i] + y / mean(etas[i], 1));
    }
    return score / d;
  }

  @Override
  public Reading alone(double y, double n, double d) {
    return new Reading(FastMath.log(y), Gamma.trigamma(1 / d));
  }

  @Override
  Distribution distribution(double f, double q, double n, double d) {
    return new Amounts(mean(f + q / 2, n), spread(q, d), q);
  }

  @Override
  public double asLag(double y, double variance, double n) {
    return meanLog(y, variance);
  }

  @Override
  public double lagSlope(double mean, double n) {
    return 1;
  }
}
