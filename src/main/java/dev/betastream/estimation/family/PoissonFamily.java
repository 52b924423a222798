package dev.betastream.estimation.family;

import org.hipparchus.special.Gamma;
import org.jspecify.annotations.Nullable;

/** Counts whose variance is their mean. */
final class PoissonFamily extends LogLinkFamily {
  @Override
  public String name() {
    return "poisson";
  }

  @Override
  public boolean isCount() {
    return true;
  }

  @Override
  public @Nullable String fault(double y, double n) {
    return Counts.fault(y);
  }

  @Override
  public double variance(double mean, double n, double d) {
    return mean;
  }

  @Override
  public double logKernel(double y, double eta, double n, double d) {
    return y * eta - mean(eta, n);
  }

  @Override
  public double logConstant(double y, double n, double d) {
    return -Gamma.logGamma(y + 1);
  }

  @Override
  public double curvature(double y, double mean, double n, double d) {
    return mean;
  }

  @Override
  public Reading alone(double y, double n, double d) {
    return new Reading(Gamma.digamma(y + 0.5), Gamma.trigamma(y + 0.5));
  }

  @Override
  public Predictive predict(double f, double q, double n, double d) {
    return new Counts(mean(f + q / 2, n), spread(q, 0), q);
  }
}
