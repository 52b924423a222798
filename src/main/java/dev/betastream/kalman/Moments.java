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

  /** Whether every mean and variance is a number. */
  public boolean isKnown() {
    for (int i = 0; i < means.length; i++) {
      if (!Double.isFinite(means[i] + variance(i))) {
        return false;
      }
    }
    return true;
  }

  /**
   * Of a mixture in which others have this weight: (1 − w) P + w Q + w (1 − w) d d', for the
   * distance d.
   */
  public Moments mixedWith(Moments others, double weight) {
    int size = means.length;
    double[] mixed = new double[size];
    double[] matrix = new double[size * size];
    for (int i = 0; i < size; i++) {
      mixed[i] = means[i] + weight * (others.means[i] - means[i]);
      for (int j = 0; j < size; j++) {
        double apart = (others.means[i] - means[i]) * (others.means[j] - means[j]);
        matrix[i * size + j] =
            (1 - weight) * (covariance(i, j) + weight * apart) + weight * others.covariance(i, j);
      }
    }
    return new Moments(mixed, matrix);
  }
}
