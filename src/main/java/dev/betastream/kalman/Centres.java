package dev.betastream.kalman;

/**
 * For each slope, the regressor's value c about which the line turns as that slope moves:
 *
 * <pre>
 * y = a + Σ b(j) (x(j) − c(j)),   so that the user's intercept is a − Σ b(j) c(j)
 * </pre>
 *
 * <p>The filter's state holds a. Immutable.
 */
public final class Centres {
  /** The textbook's model, in which every line turns about zero. */
  public static final Centres NONE = new Centres(-1, new double[0]);

  final int intercept;
  private final double[] values;

  private Centres(int intercept, double[] values) {
    this.intercept = intercept;
    this.values = values;
  }

  /** Takes over the values, which are by coefficient; that of the intercept is zero. */
  public static Centres of(int intercept, double[] values) {
    for (double value : values) {
      if (value != 0) {
        return new Centres(intercept, values);
      }
    }
    return NONE;
  }

  public double get(int coefficient) {
    return coefficient < values.length ? values[coefficient] : 0;
  }

  public boolean isNone() {
    return intercept < 0;
  }

  double[] values() {
    return values;
  }
}
