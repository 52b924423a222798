package dev.betastream.estimation.forecast;

/** The least and the greatest value that a series has shown. */
public final class SeenRange {
  private double least = Double.POSITIVE_INFINITY;
  private double greatest = Double.NEGATIVE_INFINITY;

  public void take(double value) {
    least = Math.min(least, value);
    greatest = Math.max(greatest, value);
  }

  public double least() {
    return least;
  }

  public double greatest() {
    return greatest;
  }

  /** Zero until there have been two different values. */
  public double width() {
    return Math.max(0, greatest - least);
  }

  /** The nearest value that is at most one width outside. With no width, any value is. */
  public double held(double value) {
    return width() == 0 ? value : Math.max(least - width(), Math.min(greatest + width(), value));
  }

  public double[] numbers() {
    return new double[] {least, greatest};
  }

  public void restore(double[] numbers) {
    least = numbers[0];
    greatest = numbers[1];
  }
}
