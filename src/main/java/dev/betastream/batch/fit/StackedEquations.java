package dev.betastream.batch.fit;

import dev.betastream.kalman.SweepOperator;
import dev.betastream.kalman.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/**
 * A network's regressions side by side, with constant coefficients: least squares, and generalised
 * least squares. Values are taken less their mean where an intercept can make up for it.
 */
public final class StackedEquations {
  public final int sites;
  public final int terms;
  public final boolean pooled;

  /**
   * By site, step and term; and by site and step. Both are zero where {@link #present} is false.
   */
  public final double[][][] x;

  final double[][] y;
  final boolean[][] present;

  /** Whether each step has any row. */
  public final boolean[] hasRows;

  private final int intercept;
  private final double[][] xShifts;
  private final double[] yShifts;

  /** Coefficients and their covariance, on the shifted values. */
  public static final class Solution {
    public final double[] values;
    public final SweepOperator normal;

    Solution(SweepOperator normal, double[] right) {
      this.normal = normal;
      values = normal.solve(right);
    }
  }

  /** From regressors by site and step, which may be NaN; the intercept's column may be -1. */
  public StackedEquations(
      double[][] values,
      BiFunction<Integer, Integer, double[]> regressors,
      int intercept,
      boolean pooled) {
    this.intercept = intercept;
    this.pooled = pooled;
    sites = values[0].length;
    terms = regressors.apply(0, 0).length;
    x = new double[sites][values.length][];
    y = new double[sites][values.length];
    present = new boolean[sites][values.length];
    hasRows = new boolean[values.length];
    xShifts = new double[sites][terms];
    yShifts = new double[sites];
    for (int i = 0; i < sites; i++) {
      for (int t = 0; t < values.length; t++) {
        double[] row = regressors.apply(i, t);
        present[i][t] = !Double.isNaN(values[t][i] + Arrays.stream(row).sum());
        hasRows[t] |= present[i][t];
        x[i][t] = present[i][t] ? row : new double[terms];
        y[i][t] = present[i][t] ? values[t][i] : 0;
      }
    }
    if (intercept >= 0) {
      shift();
    }
  }

  public int freeParameters() {
    return pooled ? terms : sites * terms;
  }

  public int indexOf(int site, int term) {
    return pooled ? term : site * terms + term;
  }

  public int steps() {
    return (int) IntStream.range(0, hasRows.length).filter(t -> hasRows[t]).count();
  }

  public int rowsOf(int site) {
    return (int) IntStream.range(0, hasRows.length).filter(t -> present[site][t]).count();
  }

  /** Leaves out every step in which a site has no row. */
  void keepWholeSteps() {
    for (int t = 0; t < hasRows.length; t++) {
      for (int i = 0; i < sites; i++) {
        hasRows[t] &= present[i][t];
      }
      for (int i = 0; !hasRows[t] && i < sites; i++) {
        present[i][t] = false;
        x[i][t] = new double[terms];
        y[i][t] = 0;
      }
    }
  }

  /** One site's least squares. */
  Solution alone(int site) {
    DMatrixRMaj products = new DMatrixRMaj(terms, terms);
    double[] right = new double[terms];
    add(site, site, 1, products, right, 0, 0);
    return new Solution(new SweepOperator(products), right);
  }

  /** All sites together, with the products of each pair weighted. */
  public Solution together(DMatrixRMaj weights) {
    double[] right = new double[freeParameters()];
    return new Solution(new SweepOperator(weighted(weights, right)), right);
  }

  /** X' (weights ⊗ I) X, and the same with y added to the right side. */
  public DMatrixRMaj weighted(DMatrixRMaj weights, double[] right) {
    DMatrixRMaj products = new DMatrixRMaj(freeParameters(), freeParameters());
    for (int i = 0; i < sites; i++) {
      for (int j = 0; j < sites; j++) {
        if (weights.get(i, j) != 0) {
          add(i, j, weights.get(i, j), products, right, indexOf(i, 0), indexOf(j, 0));
        }
      }
    }
    return products;
  }

  /** Least squares' coefficients for each site, without forming a matrix over all sites. */
  public List<Solution> leastSquares() {
    if (!pooled) {
      return IntStream.range(0, sites).mapToObj(this::alone).toList();
    }
    DMatrixRMaj products = new DMatrixRMaj(terms, terms);
    double[] right = new double[terms];
    IntStream.range(0, sites).forEach(i -> add(i, i, 1, products, right, 0, 0));
    return Collections.nCopies(sites, new Solution(new SweepOperator(products), right));
  }

  /** By site and step; zero where there is no row. */
  public double[][] residuals(IntFunction<double[]> coefficients) {
    double[][] residuals = new double[sites][hasRows.length];
    for (int i = 0; i < sites; i++) {
      int site = i;
      double[] own = coefficients.apply(i);
      Arrays.setAll(residuals[i], t -> y[site][t] - Vectors.dot(x[site][t], own));
    }
    return residuals;
  }

  /** The mean product of each residual with each of some steps before; holes are made up for. */
  public DMatrixRMaj autocovariance(double[][] residuals, int lag) {
    double[] roots =
        IntStream.range(0, sites).mapToDouble(i -> Math.sqrt(Math.max(1, rowsOf(i)))).toArray();
    DMatrixRMaj products = new DMatrixRMaj(sites, sites);
    for (int i = 0; i < sites; i++) {
      for (int j = 0; j < sites; j++) {
        double sum = 0;
        for (int t = lag; t < hasRows.length; t++) {
          sum += residuals[i][t] * residuals[j][t - lag];
        }
        products.set(i, j, sum / (roots[i] * roots[j]));
      }
    }
    return products;
  }

  /** A site's coefficient in the data's own values, as a combination of the shifted ones. */
  double[] combinationFor(int site, int term) {
    double[] combination = new double[terms];
    Arrays.setAll(combination, c -> c == term ? 1 : term == intercept ? -xShifts[site][c] : 0);
    return combination;
  }

  /** What is added to that combination. */
  double offsetFor(int site, int term) {
    return term == intercept ? yShifts[site] : 0;
  }

  private void add(
      int i, int j, double weight, DMatrixRMaj products, double[] right, int row, int column) {
    for (int t = 0; t < hasRows.length; t++) {
      for (int c = 0; c < terms; c++) {
        double left = weight * x[i][t][c];
        right[row + c] += left * y[j][t];
        for (int d = 0; d < terms; d++) {
          products.data[(row + c) * products.numCols + column + d] += left * x[j][t][d];
        }
      }
    }
  }

  /** Any value that the column takes will do, and the first leaves a constant column at zero. */
  private void shift() {
    for (int i = 0; i < sites; i++) {
      int site = i;
      int first =
          IntStream.range(0, hasRows.length).filter(t -> present[site][t]).findFirst().orElse(0);
      // In a weighted or whitened row, the intercept's regressor is not one.
      double one = present[i][first] ? x[i][first][intercept] : 1;
      yShifts[i] = pooled && i > 0 ? yShifts[0] : y[i][first] / one;
      xShifts[i] =
          pooled && i > 0
              ? xShifts[0]
              : Arrays.stream(x[i][first]).map(value -> value / one).toArray();
      xShifts[i][intercept] = 0;
      for (int t = 0; t < hasRows.length; t++) {
        if (present[i][t]) {
          y[i][t] -= yShifts[i] * x[i][t][intercept];
          Vectors.addMultiple(x[i][t], -x[i][t][intercept], xShifts[i]);
        }
      }
    }
  }
}
