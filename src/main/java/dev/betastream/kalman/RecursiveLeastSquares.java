package dev.betastream.kalman;

/**
 * Least squares row by row, as a Kalman filter with constant coefficients. The squares of its
 * recursive residuals w = (y − x'b) / √(x'Px + v) add up to the residual sum of squares (Brown,
 * Durbin and Evans 1975).
 */
public final class RecursiveLeastSquares {
  private final KalmanFilter filter;
  private int residuals;
  private double squares;
  private double error = Double.NaN;

  public RecursiveLeastSquares(int coefficients) {
    this(KalmanFilter.start(Dynamics.constant(coefficients)), 0, 0);
  }

  /** Goes on from a filter that has given so many recursive residuals, with this sum of squares. */
  public RecursiveLeastSquares(KalmanFilter filter, int residuals, double squares) {
    this.filter = filter;
    this.residuals = residuals;
    this.squares = squares;
  }

  /**
   * Takes in a row, and returns its recursive residual, or NaN if earlier rows do not predict it.
   */
  public double add(double[] regressors, double response, double noiseVariance) {
    boolean isPredicted = filter.predict(regressors);
    error = response - filter.predicted();
    double variance = filter.predictedVariance() + noiseVariance;
    if (isPredicted) {
      squares += error * error / variance;
      residuals++;
    }
    filter.update(regressors, response, noiseVariance);
    return error / Math.sqrt(variance);
  }

  /** The last row's prediction error, before it was standardised. */
  public double error() {
    return error;
  }

  public KalmanFilter filter() {
    return filter;
  }

  /** The number of recursive residuals, which is the rows less the rank. */
  public int residuals() {
    return residuals;
  }

  public double squares() {
    return squares;
  }
}
