package dev.betastream.estimation.observation;

import org.jspecify.annotations.Nullable;

/**
 * The distribution of a response y given η, its linear predictor (McCullagh and Nelder 1989).
 *
 * <p>Throughout, η is normal with mean f and variance q before the response is seen. The weight n
 * divides the noise variance, or is the number of trials. The scale d is the noise variance, or
 * else the dispersion.
 */
public interface ObservationModel {
  /** The value of the model file's {@code family}. */
  String name();

  /** The name of the link. */
  String link();

  /**
   * The change of η over which the link is far from linear: one for a log or a logit, and infinite
   * for the identity. Steps and drifts on the scale of the link are kept small beside it.
   */
  double linkUnit();

  /** Whether its scale is a noise variance, which can be weighted and autocorrelated. */
  default boolean hasNoiseVariance() {
    return false;
  }

  /** Whether its scale is a dispersion. */
  default boolean hasDispersion() {
    return false;
  }

  default boolean hasTrials() {
    return false;
  }

  /** What is wrong with this response, to follow its name and value; null if nothing is. */
  @Nullable String fault(double y, double n);

  /** The response's mean when η is known. */
  double mean(double eta, double n);

  /** The inverse of {@link #mean}, kept finite. */
  double eta(double mean, double n);

  /** The response's variance on the scale of the link, when η is known. */
  double noise(double eta, double n, double d);

  /** The variance on the scale of the link of a row that counts with a weight of one. */
  double unitVariance(double d);

  Predictive predict(double f, double q, double n, double d);

  /** The same for a later step, whose whole error has this variance on the scale of the link. */
  Predictive forecast(double f, double q, double errorVariance, double n, double d);

  /** A response with this mean, and as near to this variance as the model allows. */
  Predictive withMoments(double mean, double variance, double n, double d);

  Evidence observe(double y, double f, double q, double n, double d);

  /** What a response says of η by itself. It is finite even for a zero. */
  Reading alone(double y, double n, double d);

  /**
   * A response on the scale of the link, as the lags of a network take it. For one that is only
   * predicted, with some variance, this is the expected value.
   */
  double asLag(double y, double variance, double n);

  /** The derivative of {@link #asLag} in η, at this mean. */
  double lagSlope(double mean, double n);

  /** What a response with n trials would have been in one, had its η been lower by a shift. */
  default double less(double shift, double y, double n) {
    return mean(eta(y, n) - shift, 1);
  }
}
