package dev.betastream.estimation.observation;

import org.hipparchus.special.Gamma;

/** Counts whose variance is their mean. */
final class PoissonFamily extends CountFamily {
  @Override
  public String name() {
    return "poisson";
  }

  @Override
  double variance(double mean, double n, double d) {
    return mean;
  }

  @Override
  double logKernel(double y, double eta, double n, double d) {
    return y * eta - mean(eta, n);
  }

  @Override
  double logConstant(double y, double n, double d) {
    return -Gamma.logGamma(y + 1);
  }

  @Override
  double curvature(double y, double mean, double n, double d) {
    return mean;
  }

  @Override
  double dispersion(double d) {
    return 0;
  }
}
