package dev.betastream.estimation.learning;

import dev.betastream.estimation.family.Posterior;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** What was expected of a row before it was seen, and what came of it. NaN marks the unknown. */
public final class Innovation {
  /** The regressors times the coefficients, with any autocorrelated noise. */
  public double predicted = Double.NaN;

  /** The variance of that, in a family. */
  public double predictedVariance = Double.NaN;

  /** Of the response, as published. */
  public double mean = Double.NaN;

  /** The derivative of that in {@link #predicted}. A family's error is divided by it. */
  public double slope = 1;

  /** Turns a mean of errors into the change of {@link #predicted} that would give it. */
  public DoubleUnaryOperator onLink = DoubleUnaryOperator.identity();

  /** A family's update; null for a Gaussian row, or one with no prediction. */
  public @Nullable Posterior posterior;

  /** An average row's noise variance, in the filter's units. */
  public double averageNoise = Double.NaN;

  /** The part of {@link #rowFactor} that was learnt, and does not come from the row's weight. */
  public double learntFactor = 1;

  /** Of the error, as published. */
  public double variance = Double.NaN;

  /** Of the error, in the filter's units. */
  public double filterVariance = Double.NaN;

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

  /** The response in the form in which it should serve as a lag; NaN for as it is. */
  public double dampedResponse = Double.NaN;
}
