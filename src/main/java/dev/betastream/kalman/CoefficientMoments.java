package dev.betastream.kalman;

import java.util.Arrays;

/** Gets the coefficients' means and covariance from those of the states. */
final class CoefficientMoments {
  private CoefficientMoments() {}

  /** The plain form's margin bounds what these sums can cancel. */
  static Moments ofPlain(
      Dynamics dynamics,
      double[] mean,
      StateCovariance covariance,
      double[] row,
      double[] scratch) {
    int count = dynamics.coefficients();
    double[] values = new double[count];
    double[] matrix = new double[count * count];
    for (int i = 0; i < count; i++) {
      values[i] = dynamics.ownPart(i, mean);
      int second = dynamics.meanState(i);
      for (int j = 0; j <= i; j++) {
        double entry = between(dynamics.firstState(i), j, dynamics, covariance);
        entry += second < 0 ? 0 : between(second, j, dynamics, covariance);
        matrix[i * count + j] = matrix[j * count + i] = entry;
      }
    }
    int intercept = dynamics.centres().intercept;
    if (intercept >= 0) {
      dynamics.select(intercept, row);
      values[intercept] = Vectors.dot(row, mean);
      double variance = covariance.times(row, scratch);
      for (int j = 0; j < count; j++) {
        matrix[intercept * count + j] =
            matrix[j * count + intercept] = dynamics.ownPart(j, scratch);
      }
      matrix[intercept * (count + 1)] = variance;
    }
    return new Moments(values, matrix);
  }

  private static double between(
      int state, int coefficient, Dynamics dynamics, StateCovariance covariance) {
    int second = dynamics.meanState(coefficient);
    return covariance.entry(state, dynamics.firstState(coefficient))
        + (second < 0 ? 0 : covariance.entry(state, second));
  }

  /**
   * With P = U D U' and a coefficient c' state, its variance is Σ (c' U)(j)² D(j), plus the same
   * for the diffuse part. That is a sum of squares, so nothing cancels.
   */
  static Moments ofFactors(
      Dynamics dynamics, double[] mean, UdFactor covariance, DiffuseStart start) {
    int count = dynamics.coefficients();
    int size = mean.length;
    double[] spreads = new double[size];
    Arrays.setAll(spreads, j -> Math.sqrt(covariance.weight(j)));
    double[] row = new double[size];
    double[] means = new double[count];
    double[][] factors = new double[count][];
    for (int i = 0; i < count; i++) {
      factors[i] = new double[size + start.unknowns()];
      dynamics.select(i, row);
      for (int state = 0; state < size; state++) {
        if (row[state] != 0) {
          covariance.addRow(state, row[state], factors[i]);
        }
      }
      for (int j = 0; j < size; j++) {
        factors[i][j] *= spreads[j];
      }
      means[i] = Vectors.dot(row, mean) + diffuseShare(start, row, factors[i]);
    }
    return new Moments(means, products(means, factors));
  }

  /** Fills in the last factors, and returns what the start adds to the mean, or NaN. */
  private static double diffuseShare(DiffuseStart start, double[] row, double[] factors) {
    if (start.unknowns() == 0) {
      return 0;
    }
    DiffuseSolution share = start.share(row, Vectors.dot(factors, factors));
    if (share == null) {
      return Double.NaN;
    }
    for (int p = 0; p < start.unknowns(); p++) {
      factors[row.length + p] = share.factor(p);
    }
    return share.mean();
  }

  private static double[] products(double[] means, double[][] factors) {
    int count = means.length;
    double[] matrix = new double[count * count];
    for (int i = 0; i < count; i++) {
      for (int j = 0; j <= i; j++) {
        boolean known = !Double.isNaN(means[i]) && !Double.isNaN(means[j]);
        matrix[i * count + j] = known ? Vectors.dot(factors[i], factors[j]) : Double.NaN;
        matrix[j * count + i] = matrix[i * count + j];
      }
    }
    return matrix;
  }
}
