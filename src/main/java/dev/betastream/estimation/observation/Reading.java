package dev.betastream.estimation.observation;

/** A measurement of the linear predictor with Gaussian error, which the Kalman filter can take. */
public record Reading(double value, double variance) {
  public Reading less(double offset) {
    return new Reading(value - offset, variance);
  }
}
