package dev.betastream.kalman;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The exactly diffuse part of a state, as in de Jong's (1991) augmented filter. The state is what
 * the ordinary filter holds plus A δ, where δ are the unknown initial values.
 *
 * <p>A row with innovation v, variance f and gain K adds the equation h' A δ / √f = v / √f to a
 * least-squares problem in δ, which Givens rotations keep triangular, and sets A −= K h' A. Once
 * that problem is well conditioned, what it determines is folded into the ordinary filter, and only
 * the directions that remain unknown stay here.
 */
final class DiffuseStart {
  /**
   * Rows without a gain in rank before folding. A column's first values may be far from its true
   * scale, and folding a vast variance that later collapses would cost digits.
   */
  private static final int SETTLING_ROWS = 8;

  /** What is left once everything is determined. It never changes. */
  static final DiffuseStart NONE = new DiffuseStart(new double[0][]);

  private final int unknowns;

  /** The columns of A. */
  final double[][] effects;

  /** The triangular rows, each ending in its right-hand side. */
  final double[][] triangle;

  /** For each unknown, the largest weighted size of its entries before any cancellation. */
  final double[] largest;

  long rows;
  long rowsAtRank;

  private final DiffuseSolution solution;
  private final double[] loadings;
  private final double[] magnitudes;

  DiffuseStart(double[][] effects) {
    this.effects = effects;
    unknowns = effects.length;
    triangle = Vectors.zeros(unknowns, unknowns + 1);
    largest = new double[unknowns];
    solution = new DiffuseSolution(unknowns);
    loadings = new double[unknowns + 1];
    magnitudes = new double[unknowns];
  }

  int unknowns() {
    return unknowns;
  }

  /** A copy among {@code size} states, with one more unknown for each of the given states. */
  DiffuseStart extended(int size, int[] states) {
    double[][] wider = Vectors.zeros(unknowns + states.length, size);
    for (int j = 0; j < unknowns; j++) {
      System.arraycopy(effects[j], 0, wider[j], 0, effects[j].length);
    }
    for (int j = 0; j < states.length; j++) {
      wider[unknowns + j][states[j]] = 1;
    }
    DiffuseStart copy = new DiffuseStart(wider);
    for (int j = 0; j < unknowns; j++) {
      System.arraycopy(triangle[j], 0, copy.triangle[j], 0, unknowns);
      copy.triangle[j][copy.unknowns] = triangle[j][unknowns];
      copy.largest[j] = largest[j];
    }
    copy.rows = rows;
    copy.rowsAtRank = rowsAtRank;
    if (states.length == 0) {
      copy.solution.copyFrom(solution);
    } else {
      copy.solve();
    }
    return copy;
  }

  /** A copy for some of the states. */
  DiffuseStart selected(int[] states) {
    DiffuseStart copy = extended(effects[0].length, new int[0]);
    Arrays.setAll(
        copy.effects, j -> Arrays.stream(states).mapToDouble(state -> effects[j][state]).toArray());
    return copy;
  }

  /** One column of A, live, for the filter to move through time. */
  double[] effect(int unknown) {
    return effects[unknown];
  }

  /** Takes in a row, given what the ordinary filter made of it. */
  void observe(double[] row, double innovation, double variance, double[] gain) {
    load(row);
    if (rows == 0 && solution.determines(loadings, magnitudes, 0)) {
      return;
    }
    double weight = 1 / Math.sqrt(variance);
    for (int j = 0; j < unknowns; j++) {
      Vectors.addMultiple(effects[j], -loadings[j], gain);
      loadings[j] *= weight;
      largest[j] = Math.max(largest[j], magnitudes[j] * weight);
    }
    loadings[unknowns] = innovation * weight;
    for (int j = 0; j < unknowns; j++) {
      Vectors.rotate(triangle[j], loadings, j);
    }
    rows++;
    int rank = solution.rank();
    solve();
    rowsAtRank = solution.rank() == rank ? rowsAtRank + 1 : 0;
  }

  /**
   * Works out the share of row' state that comes from δ.
   *
   * @param variance the variance of the rest, which bounds the rounding
   * @return the solution with that share in it, or null if the data do not determine it
   */
  @Nullable DiffuseSolution share(double[] row, double variance) {
    load(row);
    return solution.determines(loadings, magnitudes, variance) ? solution : null;
  }

  /** Adds the covariance of A δ with row' A δ, over the determined unknowns. */
  void addCovariance(double[] row, double[] into) {
    load(row);
    solution.covarianceWithUnknowns(loadings);
    for (int j = 0; j < unknowns; j++) {
      Vectors.addMultiple(into, loadings[j], effects[j]);
    }
  }

  /** As if every row so far had had its variance multiplied by a factor. */
  void rescale(double factor) {
    for (int j = 0; j < unknowns; j++) {
      double[] row = triangle[j];
      Arrays.setAll(row, i -> row[i] / Math.sqrt(factor));
      largest[j] /= Math.sqrt(factor);
    }
    solve();
  }

  boolean isReadyToFold() {
    return rowsAtRank >= SETTLING_ROWS && solution.isWellConditioned();
  }

  /** Moves what is determined into the mean and covariance, and returns what stays unknown. */
  DiffuseStart foldInto(double[] mean, UdFactor covariance) {
    int size = mean.length;
    int rank = solution.rank();
    double[][] shocks = Vectors.zeros(rank, size);
    double[][] remaining = Vectors.zeros(unknowns - rank, size);
    double[] unit = new double[size];
    for (int i = 0; i < size; i++) {
      unit[i] = 1;
      load(unit);
      solution.express(loadings, covariance.variance(unit));
      unit[i] = 0;
      mean[i] += solution.mean();
      for (int p = 0; p < rank; p++) {
        shocks[p][i] = solution.factor(p);
      }
      for (int j = rank; j < unknowns; j++) {
        remaining[j - rank][i] = solution.leftOver(j, loadings, magnitudes);
      }
    }
    for (double[] shock : shocks) {
      covariance.addRankOne(1, shock, size - 1);
    }
    return rank == unknowns ? NONE : new DiffuseStart(remaining);
  }

  void solve() {
    solution.solve(triangle, largest, rows);
  }

  private void load(double[] row) {
    for (int j = 0; j < unknowns; j++) {
      double sum = 0;
      double magnitude = 0;
      for (int i = 0; i < row.length; i++) {
        double product = row[i] * effects[j][i];
        sum += product;
        magnitude += Math.abs(product);
      }
      loadings[j] = sum;
      magnitudes[j] = magnitude;
    }
  }
}
