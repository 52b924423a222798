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
  public static final Centres NONE = new Centres(-1, new double[0], -1);

  final int intercept;
  private final double[] values;

  /**
   * The slope whose centre is the present step, as in a local linear trend; -1 if there is none.
   */
  public final int moving;

  private Centres(int intercept, double[] values, int moving) {
    this.moving = moving;
    this.intercept = intercept;
    this.values = values;
  }

  /** Takes over the values, which are by coefficient; that of the intercept is zero. */
  public static Centres of(int intercept, double[] values) {
    for (double value : values) {
      if (value != 0) {
        return new Centres(intercept, values, -1);
      }
    }
    return NONE;
  }

  /** The same, with one centre that goes up by one in each step. */
  public static Centres moving(int intercept, double[] values, int moving) {
    return moving < 0 ? of(intercept, values) : new Centres(intercept, values, moving);
  }

  /** These centres, with the moving one at a step. */
  public Centres at(double step) {
    if (moving < 0 || values[moving] == step) {
      return this;
    }
    double[] moved = values.clone();
    moved[moving] = step;
    return new Centres(intercept, moved, moving);
  }

  Centres later(double steps) {
    return at(values[moving] + steps);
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
