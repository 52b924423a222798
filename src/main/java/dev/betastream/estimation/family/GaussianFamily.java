package dev.betastream.estimation.family;

import org.hipparchus.util.FastMath;
import org.jspecify.annotations.Nullable;

/** A normal response with mean η and variance d. */
final class GaussianFamily implements Family {
  @Override
  public String name() {
    return "gaussian";
  }

  @Override
  public String link() {
    return "identity";
  }

  @Override
  public boolean isGaussian() {
    return true;
  }

  @Override
  public @Nullable String fault(double y, double n) {
    return null;
  }

  @Override
  public double mean(double eta, double n) {
    return eta;
  }

  @Override
  public double eta(double mean, double n) {
    return mean;
  }

  @Override
  public double slope(double mean, double n) {
    return 1;
  }

  @Override
  public double variance(double mean, double n, double d) {
    return d;
  }

  @Override
  public double logKernel(double y, double eta, double n, double d) {
    return -(y - eta) * (y - eta) / d / 2;
  }

  @Override
  public double logConstant(double y, double n, double d) {
    return -FastMath.log(2 * Math.PI * d) / 2;
  }

  @Override
  public double curvature(double y, double mean, double n, double d) {
    return 1 / d;
  }

  @Override
  public Reading alone(double y, double n, double d) {
    return new Reading(y, d);
  }

  @Override
  public Predictive predict(double f, double q, double n, double d) {
    return new Normal(f, q + d);
  }

  private record Normal(double mean, double variance) implements Predictive {
    @Override
    public double quantile(double p, double z) {
      return mean + z * Math.sqrt(variance);
    }
  }
}
