package dev.betastream.kalman;

/** The means and covariance of some quantities. NaN marks what the data do not determine. */
public final class Moments {
  private final double[] means;
  private final double[][] covariance;

  public Moments(double[] means, double[][] covariance) {
    this.means = means;
    this.covariance = covariance;
  }

  public int size() {
    return means.length;
  }

  public double mean(int index) {
    return means[index];
  }

  public double variance(int index) {
    return covariance[index][index];
  }

  public double covariance(int row, int column) {
    return covariance[row][column];
  }

  /** The same means, with the covariance multiplied by a factor. */
  public Moments scaled(double factor) {
    if (factor == 1) {
      return this;
    }
    double[][] scaled = new double[means.length][means.length];
    for (int i = 0; i < means.length; i++) {
      Vectors.addMultiple(scaled[i], factor, covariance[i]);
    }
    return new Moments(means, scaled);
  }
}
