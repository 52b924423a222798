package dev.betastream.regression;

/** What was expected of a row before it was seen, and what came of it. NaN marks the unknown. */
final class Innovation {
  double predicted = Double.NaN;

  /** Of the error, as published. */
  double variance = Double.NaN;

  /** Of the error, in the filter's units. */
  double filterVariance = Double.NaN;

  /** NaN if the row was not weighed against its prediction. */
  double error = Double.NaN;

  /** The standard deviation below which an error is rounding. */
  double rounding;

  /** The error in the standard deviations that recent errors have shown. */
  double score = Double.NaN;

  /** The share of its usual influence that the row had. */
  double weight = 1;

  /** The coefficient whose regressor is out of all proportion, or -1. */
  int wildRegressor = -1;

  /** The coefficients that made the prediction. */
  double[] coefficients = new double[0];
}
