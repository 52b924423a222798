package dev.betastream.kalman;

import java.util.Arrays;

/**
 * What later rows tell of the present state, as observations R state = z with unit noise and R
 * triangular. It is a square-root information filter (Bierman 1977) run backwards in time.
 *
 * <p>A forward filter that takes these observations in becomes the two-filter smoother of Fraser
 * and Potter (1969). It keeps the exact diffuse start, and never subtracts one covariance from
 * another.
 */
public final class BackwardInformationFilter {
  /** What rotations leave of a dependent column, which the filter must not take for information. */
  private static final double ROUNDING = 1e-12;

  private final int size;

  /** Triangular rows, each ending in its right-hand side. */
  private final double[][] triangle;

  /** The filter after the last row, where it has no information. */
  public BackwardInformationFilter(int states) {
    size = states;
    triangle = new double[size][size + 1];
  }

  public BackwardInformationFilter copy() {
    BackwardInformationFilter copy = new BackwardInformationFilter(size);
    Arrays.setAll(copy.triangle, i -> triangle[i].clone());
    return copy;
  }

  /** Takes in a row at the present step. */
  public void observe(
      Dynamics dynamics, double[] regressors, double response, double noiseVariance) {
    double[] loaded = new double[size + 1];
    dynamics.load(regressors, loaded);
    loaded[size] = response;
    double[] row = new double[size + 1];
    Vectors.addMultiple(row, 1 / Math.sqrt(noiseVariance), loaded);
    absorb(triangle, row);
  }

  /** Goes back some steps: the state becomes F state + shocks, and the shocks are eliminated. */
  public void stepBack(Dynamics dynamics, long steps) {
    Centres centres = dynamics.centres();
    if (centres.moving >= 0) {
      turnBack(dynamics, (double) (steps - 1) / 2);
      double[] level = new double[size];
      level[dynamics.levelState(centres.intercept)] = 1;
      eliminate(level, dynamics.turningVariance(steps));
    }
    for (int b = 0; b < dynamics.blocks(); b++) {
      Transition transition = dynamics.block(b).transition.repeated(steps);
      int offset = dynamics.offset(b);
      for (Shock shock : transition.shocks) {
        if (shock.variance > 0) {
          eliminate(shock.placed(offset, size).direction, shock.variance);
        }
      }
      for (double[] row : triangle) {
        transition.pullBack(row, offset);
      }
    }
    if (centres.moving >= 0) {
      turnBack(dynamics, (double) (steps + 1) / 2);
    } else if (!dynamics.onlyRandomWalks()) {
      triangularise();
    }
  }

  /** Undoes a move of the centre, by which the level gained so many times the slope. */
  private void turnBack(Dynamics dynamics, double steps) {
    Centres centres = dynamics.centres();
    for (double[] row : triangle) {
      row[dynamics.levelState(centres.moving)] +=
          steps * row[dynamics.levelState(centres.intercept)];
    }
    triangularise();
  }

  private void triangularise() {
    double[][] rows = triangle.clone();
    Arrays.setAll(triangle, i -> new double[size + 1]);
    Arrays.stream(rows).forEach(row -> absorb(triangle, row));
  }

  /** The coefficients given both the filter's rows and these. */
  public Moments combinedWith(KalmanFilter filter) {
    KalmanFilter both = filter.copy();
    double[] largest = new double[size];
    for (double[] row : triangle) {
      Arrays.setAll(largest, j -> Math.max(largest[j], Math.abs(row[j])));
    }
    double[] cleaned = new double[size];
    for (double[] row : triangle) {
      Arrays.setAll(cleaned, j -> Math.abs(row[j]) > ROUNDING * largest[j] ? row[j] : 0);
      both.observe(cleaned, row[size], 1);
    }
    return both.coefficients();
  }

  /** Rotates each row against the shock's own prior, from the bottom up to keep the triangle. */
  private void eliminate(double[] direction, double variance) {
    double[] prior = new double[size + 2];
    double[] wide = new double[size + 2];
    prior[0] = 1;
    for (int i = size - 1; i >= 0; i--) {
      wide[0] = Math.sqrt(variance) * Vectors.dot(direction, triangle[i]);
      System.arraycopy(triangle[i], 0, wide, 1, size + 1);
      Vectors.rotate(prior, wide, 0);
      System.arraycopy(wide, 1, triangle[i], 0, size + 1);
    }
  }

  private static void absorb(double[][] triangle, double[] row) {
    for (int j = 0; j < triangle.length; j++) {
      Vectors.rotate(triangle[j], row, j);
    }
  }
}
