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

  /**
   * A value that is over one width outside gives way to the nearer edge. With no width, none does.
   */
  public double held(double value) {
    double inside = Math.max(least, Math.min(greatest, value));
    return width() > 0 && Math.abs(value - inside) > width() ? inside : value;
  }

  public double[] numbers() {
    return new double[] {least, greatest};
  }

  public void restore(double[] numbers) {
    least = numbers[0];
    greatest = numbers[1];
  }
}
