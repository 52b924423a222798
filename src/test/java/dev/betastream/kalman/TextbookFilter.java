package dev.betastream.kalman;

import java.util.List;
import org.ejml.simple.SimpleMatrix;

/**
 * The Kalman filter as textbooks print it, on dense matrices and in another state than the fast
 * one's: the ARMA part in companion form, then the mean or the sums of its past values.
 */
final class TextbookFilter {
  private SimpleMatrix transition = new SimpleMatrix(0, 0);
  private SimpleMatrix shocks = new SimpleMatrix(0, 0);
  private SimpleMatrix covariance = new SimpleMatrix(0, 0);
  private SimpleMatrix loading = new SimpleMatrix(0, 0);
  private SimpleMatrix mean;

  /** Unknown initial values get the given variance; known means must be zero. */
  TextbookFilter(List<Arima> processes, double largeVariance) {
    processes.forEach(process -> add(process, largeVariance));
    mean = new SimpleMatrix(transition.getNumRows(), 1);
  }

  void advance() {
    mean = transition.mult(mean);
    covariance = transition.mult(covariance).mult(transition.transpose()).plus(shocks);
  }

  void update(double[] regressors, double response, double noise) {
    SimpleMatrix row = new SimpleMatrix(regressors).transpose().mult(loading);
    SimpleMatrix withResponse = covariance.mult(row.transpose());
    SimpleMatrix gain = withResponse.divide(row.dot(withResponse) + noise);
    mean = mean.plus(gain.scale(response - row.dot(mean)));
    SimpleMatrix keep = SimpleMatrix.identity(mean.getNumRows()).minus(gain.mult(row));
    covariance =
        keep.mult(covariance).mult(keep.transpose()).plus(gain.mult(gain.transpose()).scale(noise));
  }

  SimpleMatrix coefficients() {
    return loading.mult(mean);
  }

  SimpleMatrix coefficientCovariance() {
    return loading.mult(covariance).mult(loading.transpose());
  }

  private void add(Arima process, double largeVariance) {
    int k = process.terms();
    int arma = k * Math.max(process.ar().size(), process.ma().size() + 1);
    int size = arma + k * Math.max(process.differences(), 1);
    SimpleMatrix f = new SimpleMatrix(size, size);
    SimpleMatrix g = new SimpleMatrix(size, k);
    SimpleMatrix z = new SimpleMatrix(k, size);
    SimpleMatrix one = SimpleMatrix.identity(k);
    g.insertIntoThis(0, 0, one);
    z.insertIntoThis(0, 0, one);
    for (int lag = 0; lag < process.ar().size(); lag++) {
      f.insertIntoThis(lag * k, 0, SimpleMatrix.wrap(process.ar().get(lag)));
    }
    for (int lag = 0; lag < process.ma().size(); lag++) {
      g.insertIntoThis((lag + 1) * k, 0, SimpleMatrix.wrap(process.ma().get(lag)).negative());
    }
    for (int i = k; i < arma; i += k) {
      f.insertIntoThis(i - k, i, one);
    }
    SimpleMatrix q = g.mult(SimpleMatrix.wrap(process.variance())).mult(g.transpose());
    SimpleMatrix p = q;
    for (int i = 0; i < 500; i++) {
      p = f.mult(p).mult(f.transpose()).plus(q);
    }
    for (int i = arma; i < size; i += k) {
      z.insertIntoThis(0, i, one);
      p.insertIntoThis(i, i, one.scale(process.mean() == null ? largeVariance : 0));
      for (int j = i; j < size; j += k) {
        f.insertIntoThis(i, j, one);
      }
      if (process.differences() > 0) {
        f.insertIntoThis(i, 0, one);
      }
    }
    transition = beside(transition, f);
    shocks = beside(shocks, q);
    covariance = beside(covariance, p);
    loading = beside(loading, z);
  }

  private static SimpleMatrix beside(SimpleMatrix first, SimpleMatrix second) {
    return first.combine(first.getNumRows(), first.getNumCols(), second);
  }
}
