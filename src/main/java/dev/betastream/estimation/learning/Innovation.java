package dev.betastream.estimation.learning;

/** What was expected of a row before it was seen, and what came of it. NaN marks the unknown. */
public final class Innovation {
  public double predicted = Double.NaN;

  /** Of the error, as published. */
  public double variance = Double.NaN;

  /** Of the error, in the filter's units. */
  public double filterVariance = Double.NaN;

  /** NaN if the row was not weighed against its prediction. */
  public double error = Double.NaN;

  /** The standard deviation below which an error is rounding. */
  public double rounding;

  /** The error in the standard deviations that recent errors have shown. */
  public double score = Double.NaN;

  /** The share of its usual influence that the row had. */
  double weight = 1;

  /** The coefficient whose regressor is out of all proportion, or -1. */
  public int extremeRegressor = -1;

  /** The coefficients that made the prediction. */
  public double[] coefficients = new double[0];
}
