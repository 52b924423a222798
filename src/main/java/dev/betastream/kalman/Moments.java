package dev.betastream.kalman;

import java.util.Arrays;

/** The means and covariance of some quantities. NaN marks what the data do not determine. */
public final class Moments {
  private final double[] means;
  private final double[] covariance;
  private final double scale;

  /** Takes over both arrays. The covariance is row after row. */
  public Moments(double[] means, double[] covariance) {
    this(means, covariance, 1);
  }

  private Moments(double[] means, double[] covariance, double scale) {
    this.means = means;
    this.covariance = covariance;
    this.scale = scale;
  }

  public int size() {
    return means.length;
  }

  public double mean(int index) {
    return means[index];
  }

  public double variance(int index) {
    return covariance(index, index);
  }

  public double covariance(int row, int column) {
    return scale * covariance[row * means.length + column];
  }

  /** Of some of the quantities, in this order. */
  public Moments selected(int[] indexes) {
    return new Moments(
        Arrays.stream(indexes).mapToDouble(this::mean).toArray(),
        Arrays.stream(indexes)
            .boxed()
            .flatMapToDouble(
                row -> Arrays.stream(indexes).mapToDouble(column -> covariance(row, column)))
            .toArray());
  }

  /** Of the same quantities multiplied by a factor. */
  public Moments times(double factor) {
    return new Moments(
        Arrays.stream(means).map(mean -> mean * factor).toArray(),
        covariance,
        scale * factor * factor);
  }

  /** The same means, with the covariance multiplied by a factor. */
  public Moments scaled(double factor) {
    return new Moments(means, covariance, scale * factor);
  }
}
