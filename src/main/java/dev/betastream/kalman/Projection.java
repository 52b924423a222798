package dev.betastream.kalman;

import java.util.Arrays;

/**
 * Forecasts from a copy of a filter (Indjehagopian 1981, section 3.2). After l steps the state has
 * mean F^l b and covariance F^l P F^l' + Σ F^j Q F^j', summed over j from 0 to l − 1.
 *
 * <p>For each step ahead the caller calls {@link #advance}, reads the coefficients, and then calls
 * {@link #respond}.
 */
public final class Projection {
  private final KalmanFilter future;
  private final double[] means;

  /** The covariance of the responses so far; each row reaches as far as the diagonal. */
  private final double[][] covariance;

  /** For each response so far, its covariance with the present state. */
  private final double[][] withState;

  private final double[] row;
  private int steps;

  public Projection(KalmanFilter filter, int horizon) {
    future = filter.copy();
    means = new double[horizon];
    covariance = new double[horizon][];
    withState = new double[horizon][];
    row = new double[filter.dynamics().size()];
  }

  /** Moves one step on, and returns the coefficients there. */
  public Moments advance() {
    Centres before = future.dynamics().centres();
    future.advance(1);
    for (int earlier = 0; earlier < steps; earlier++) {
      if (before.moving >= 0) {
        future.dynamics().recentre(withState[earlier], before);
      }
      future.dynamics().move(withState[earlier], row);
    }
    return future.coefficients();
  }

  /** The expected response at this step; NaN if it is not determined or a regressor is NaN. */
  public double expected(double[] regressors) {
    return future.predict(regressors) ? future.predicted() : Double.NaN;
  }

  /** The variance of what {@link #expected} last gave. */
  public double expectedVariance() {
    return future.predictedVariance();
  }

  /**
   * Adds this step's response.
   *
   * @param feedback by how much it moves with each earlier response, through lags among the
   *     regressors; their uncertainty is carried to first order
   */
  public void respond(double[] regressors, double[] feedback, double noiseVariance) {
    int now = steps++;
    means[now] = expected(regressors);
    covariance[now] = new double[now + 1];
    withState[now] = new double[row.length];
    if (Double.isNaN(means[now])) {
      Arrays.fill(covariance[now], Double.NaN);
      return;
    }
    // y = row' state + noise + Σ feedback[l] y[l]
    double variance = future.predictedVariance() + noiseVariance;
    if (steps < means.length) {
      future.covarianceWith(regressors, withState[now]);
    }
    future.dynamics().load(regressors, row);
    for (int earlier = 0; earlier < now; earlier++) {
      boolean known = !Double.isNaN(means[earlier]);
      covariance[now][earlier] = known ? Vectors.dot(row, withState[earlier]) : Double.NaN;
    }
    for (int lagged = 0; lagged < now; lagged++) {
      if (feedback[lagged] != 0) {
        variance += feedback[lagged] * Vectors.dot(row, withState[lagged]);
        Vectors.addMultiple(withState[now], feedback[lagged], withState[lagged]);
        for (int earlier = 0; earlier < now; earlier++) {
          covariance[now][earlier] += feedback[lagged] * between(lagged, earlier);
        }
      }
    }
    for (int lagged = 0; lagged < now; lagged++) {
      if (feedback[lagged] != 0) {
        variance += feedback[lagged] * covariance[now][lagged];
      }
    }
    covariance[now][now] = variance;
  }

  /** Frees a response's covariances with the earlier ones, once no lag can reach it. */
  public void forget(int step) {
    covariance[step] = new double[0];
  }

  public double variance(int step) {
    return covariance[step][step];
  }

  /** Of two responses so far. */
  public double between(int first, int second) {
    return covariance[Math.max(first, second)][Math.min(first, second)];
  }
}
