package dev.betastream.estimation.learning;

import dev.betastream.estimation.equation.Prediction;

/** What was expected of a row before it was seen, and what came of it. NaN marks the unknown. */
public final class Innovation {
  public final Prediction prediction;

  // Of the response, as they are published.
  public double mean;
  public double variance;

  /** An average row's noise variance, in the filter's units. */
  public double averageNoise = Double.NaN;

  /** Of the error, in the filter's units. */
  public final double filterVariance;

  /** The row's noise variance as a multiple of an average row's. */
  public double rowFactor = 1;

  /** NaN if the row was not weighed against its prediction. */
  public double error = Double.NaN;

  /** The standard deviation below which an error is rounding. */
  public double rounding;

  /**
   * The error in the standard deviations that recent errors have shown, or in steps of the
   * response's resolution if those are larger.
   */
  public double score = Double.NaN;

  /** The share of its usual influence that the row had. */
  public double weight = 1;

  /** Whether the row was damped, and the one before it was not. */
  public boolean isFirstOutlier;

  /** The coefficient for whose extreme regressor the row was left out, or -1. */
  public int extremeRegressor = -1;

  /** The coefficients that made the prediction. */
  public double[] coefficients = new double[0];

  /** A lone outlier brought back to the range seen, as it should serve as a lag; otherwise NaN. */
  public double heldResponse = Double.NaN;

  Innovation(Prediction prediction) {
    this.prediction = prediction;
    filterVariance = prediction.linkVariance();
    mean = prediction.mean();
    variance = prediction.variance();
  }
}
