package dev.betastream.estimation.observation;

import org.hipparchus.util.FastMath;

/**
 * A response whose variance follows from its mean, and whose log density is concave in η. The
 * filter takes it as the reading that {@link Posterior} finds.
 */
abstract class Family implements ObservationModel {
  /** A mean of errors may say that a rate has gone to zero, which is taken for this share of it. */
  private static final double LEAST_SHARE = 0.05;

  /** Of η, where it is found from the moments of a response whose mean is all but zero. */
  private static final double LARGEST_VARIANCE = 10;

  /** Whether it is a count with no upper bound. */
  boolean isCount() {
    return false;
  }

  /** The derivative of the mean in η, at this mean. */
  abstract double slope(double mean, double n);

  abstract double variance(double mean, double n, double d);

  /** The log density, less the terms that have no η. */
  abstract double logKernel(double y, double eta, double n, double d);

  /** The rest of the log density. */
  abstract double logConstant(double y, double n, double d);

  /** Minus the second derivative of the log density in η. */
  abstract double curvature(double y, double mean, double n, double d);

  /** The derivative of the log density in log d, averaged over values of η with these weights. */
  double dispersionScore(double y, double d, double[] etas, double[] weights) {
    return 0;
  }

  abstract Distribution distribution(double f, double q, double n, double d);

  @Override
  public final double linkUnit() {
    return 1;
  }

  @Override
  public final double noise(double eta, double n, double d) {
    return workingVariance(mean(eta, n), n, d);
  }

  @Override
  public final double unitVariance(double d) {
    return 1;
  }

  @Override
  public final Predictive predict(double f, double q, double n, double d) {
    return new Linked(this, distribution(f, q, n, d), n, d);
  }

  @Override
  public final Predictive forecast(double f, double q, double errorVariance, double n, double d) {
    return predict(f, Math.max(q, errorVariance - noise(f, n, d)), n, d);
  }

  @Override
  public final Predictive withMoments(double mean, double variance, double n, double d) {
    double slope = slope(mean, n);
    double excess = (variance - variance(mean, n, d)) / slope / slope / (1 + d);
    double q = excess > 0 ? Math.min(LARGEST_VARIANCE, FastMath.log1p(excess)) : 0;
    return predict(eta(mean, n) - (hasTrials() ? 0 : q / 2), q, n, d);
  }

  @Override
  public final Evidence observe(double y, double f, double q, double n, double d) {
    return new Posterior(this, y, n, d, f, q);
  }

  /** The expected log of a lognormal value with these moments. */
  static double meanLog(double mean, double variance) {
    return FastMath.log(mean) - FastMath.log1p(variance / mean / mean) / 2;
  }

  /** With no trials, nothing can vary. */
  private double workingVariance(double mean, double n, double d) {
    double slope = slope(mean, n);
    return n == 0 ? 0 : variance(mean, n, d) / slope / slope;
  }

  private record Linked(Family family, Distribution response, double n, double d)
      implements Predictive {
    @Override
    public double mean() {
      return response.mean();
    }

    @Override
    public double variance() {
      return response.variance();
    }

    @Override
    public double quantile(double p, double z) {
      return Double.isFinite(variance()) ? response.quantile(p, z) : Double.NaN;
    }

    @Override
    public double slope() {
      return n == 0 ? 0 : family.slope(mean(), n);
    }

    @Override
    public double noise() {
      return family.workingVariance(mean(), n, d);
    }

    @Override
    public double onLink(double error) {
      double most = family.hasTrials() ? n - LEAST_SHARE * (n - mean()) : Double.POSITIVE_INFINITY;
      double moved = Math.max(LEAST_SHARE * mean(), Math.min(most, mean() + error * slope()));
      return family.eta(moved, n) - family.eta(mean(), n);
    }
  }
}
