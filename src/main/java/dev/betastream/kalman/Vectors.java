package dev.betastream.kalman;

/** The few vector operations that the filter repeats. */
public final class Vectors {
  private Vectors() {}

  /** Row by row, since the JVM makes an array of two dimensions by a slow call. */
  static double[][] zeros(int rows, int columns) {
    double[][] matrix = new double[rows][];
    for (int i = 0; i < rows; i++) {
      matrix[i] = new double[columns];
    }
    return matrix;
  }

  public static double dot(double[] left, double[] right) {
    return dot(left, right, left.length);
  }

  static double dot(double[] left, double[] right, int length) {
    double sum = 0;
    for (int i = 0; i < length; i++) {
      sum += left[i] * right[i];
    }
    return sum;
  }

  /** target += factor * source. */
  public static void addMultiple(double[] target, double factor, double[] source) {
    for (int i = 0; i < target.length; i++) {
      target[i] += factor * source[i];
    }
  }

  /** Turns two rows by the Givens rotation that makes {@code lower[column]} zero. */
  static void rotate(double[] upper, double[] lower, int column) {
    if (lower[column] == 0) {
      return;
    }
    double larger = Math.max(Math.abs(upper[column]), Math.abs(lower[column]));
    double cosine = upper[column] / larger;
    double sine = lower[column] / larger;
    double length = Math.sqrt(cosine * cosine + sine * sine);
    cosine /= length;
    sine /= length;
    for (int j = column; j < upper.length; j++) {
      double kept = upper[j];
      upper[j] = cosine * kept + sine * lower[j];
      lower[j] = cosine * lower[j] - sine * kept;
    }
    lower[column] = 0;
  }
}
