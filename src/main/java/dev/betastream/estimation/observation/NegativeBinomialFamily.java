package dev.betastream.estimation.observation;

import org.hipparchus.special.Beta;
import org.hipparchus.special.Gamma;
import org.hipparchus.util.FastMath;

/** Counts with variance μ + dμ². */
final class NegativeBinomialFamily extends CountFamily {
  @Override
  public String name() {
    return "negative-binomial";
  }

  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  double variance(double mean, double n, double d) {
    return mean + d * mean * mean;
  }

  @Override
  double logKernel(double y, double eta, double n, double d) {
    return y * eta - (y + 1 / d) * FastMath.log1p(d * mean(eta, n));
  }

  @Override
  double logConstant(double y, double n, double d) {
    return y == 0 ? 0 : y * FastMath.log(d) - FastMath.log(y) - Beta.logBeta(y, 1 / d);
  }

  @Override
  double curvature(double y, double mean, double n, double d) {
    return (1 + d * y) / (1 + d * mean) * mean / (1 + d * mean);
  }

  @Override
  double dispersionScore(double y, double d, double[] etas, double[] weights) {
    double score = y == 0 ? 0 : (Gamma.digamma(1 / d) - Gamma.digamma(y + 1 / d)) / d;
    for (int i = 0; i < etas.length; i++) {
      double mean = mean(etas[i], 1);
      score += weights[i] * (FastMath.log1p(d * mean) / d + (y - mean) / (1 + d * mean));
    }
    return score;
  }

  @Override
  double dispersion(double d) {
    return d;
  }
}
