package dev.betastream.estimation.family;

import org.jspecify.annotations.Nullable;

/**
 * The distribution of a response y given η, its linear predictor (McCullagh and Nelder 1989). Its
 * log density is concave in η.
 *
 * <p>Throughout, n is the number of trials, and d the dispersion, which for the Gaussian is the
 * noise variance.
 */
public interface Family {
  /** The value of the model file's {@code family}. */
  String name();

  /** The name of the link. */
  String link();

  default boolean isGaussian() {
    return false;
  }

  /** Whether it takes the key {@code dispersion}. */
  default boolean hasDispersion() {
    return false;
  }

  /** Whether it is a count with no upper bound. */
  default boolean isCount() {
    return false;
  }

  default boolean hasTrials() {
    return false;
  }

  /** What is wrong with this response, to follow its name and value; null if nothing is. */
  @Nullable String fault(double y, double n);

  double mean(double eta, double n);

  /** The inverse of {@link #mean}, kept finite. */
  double eta(double mean, double n);

  /** The derivative of the mean in η, at this mean. */
  double slope(double mean, double n);

  double variance(double mean, double n, double d);

  /** The log density, less the terms that have no η. */
  double logKernel(double y, double eta, double n, double d);

  /** The rest of the log density. */
  double logConstant(double y, double n, double d);

  /** Minus the second derivative of the log density in η. */
  double curvature(double y, double mean, double n, double d);

  /** The derivative of the log density in log d, averaged over values of η with these weights. */
  default double dispersionScore(double y, double d, double[] etas, double[] weights) {
    return 0;
  }

  /** What a row says of η by itself. It is finite even for a zero. */
  Reading alone(double y, double n, double d);

  /** The response's distribution when η is normal, with mean f and variance q. */
  Predictive predict(double f, double q, double n, double d);

  /** The variance of the response on the scale of η, at this mean. */
  default double workingVariance(double mean, double n, double d) {
    double slope = slope(mean, n);
    return variance(mean, n, d) / slope / slope;
  }

  /** A Gaussian reading of η. */
  record Reading(double value, double variance) {}

  /** A response that is yet to come. */
  interface Predictive {
    double mean();

    double variance();

    /**
     * The least value whose cumulative probability reaches p, which a standard normal reaches at z.
     */
    double quantile(double p, double z);
  }
}
