package dev.betastream.estimation.observation;

/** The distribution of a response that has not been seen. */
public interface Distribution {
  double mean();

  double variance();

  /**
   * The least value whose cumulative probability reaches p, which a standard normal reaches at z.
   */
  double quantile(double p, double z);
}
