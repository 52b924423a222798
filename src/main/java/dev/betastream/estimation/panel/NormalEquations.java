package dev.betastream.estimation.panel;

import dev.betastream.kalman.Moments;
import dev.betastream.kalman.SweepOperator;
import dev.betastream.kalman.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/**
 * Solves X'X β = X'y from a matrix of sums of products whose first row and column are the
 * response's.
 */
public final class NormalEquations {
  /**
   * This share of a column's uncentred sum of squares is the least size that its centred sum is
   * judged against, so that a column which varies only by rounding counts as constant.
   */
  private static final double ROUNDING = 1e-15;

  private final SweepOperator sweep;
  private final double[] values;
  private final DMatrixRMaj inverse;
  private final double squares;

  /**
   * A column counts as absorbed if almost nothing is left of its own sum of squares, or of its
   * reference if that is larger.
   */
  public NormalEquations(DMatrixRMaj products, double[] references) {
    DMatrixRMaj regressors = products.copy();
    double[] right = Arrays.copyOf(products.data, products.numCols);
    for (int i = 0; i < products.numCols; i++) {
      regressors.set(0, i, 0);
      regressors.set(i, 0, 0);
    }
    sweep = new SweepOperator(regressors, references);
    values = sweep.solve(right);
    inverse = sweep.inverse();
    squares = Math.max(0, right[0] - Vectors.dot(values, right));
  }

  /** References that allow for the rounding in rows with these sums. */
  static double[] rounding(CrossProducts rows, int width) {
    double[] mean = rows.mean(width);
    DMatrixRMaj products = rows.products(width);
    return IntStream.range(0, width)
        .mapToDouble(i -> ROUNDING * (products.get(i, i) + rows.weight() * mean[i] * mean[i]))
        .toArray();
  }

  public int rank() {
    return sweep.rank();
  }

  /** The residuals' sum of squares. */
  public double squares() {
    return squares;
  }

  public boolean determines(int column) {
    return sweep.determines(column);
  }

  /** Zero where it is absorbed. */
  public double value(int column) {
    return values[column];
  }

  /** The covariance of two slopes, for a noise of one. */
  public double inverse(int row, int column) {
    return inverse.get(row, column);
  }

  /** A vector's first entry less what the others explain. */
  public double residual(double[] vector) {
    return vector[0] - Vectors.dot(vector, values);
  }

  /** The residuals' sum of squares in other sums of products. */
  double squaresIn(DMatrixRMaj products) {
    double[] byRow =
        IntStream.range(0, values.length)
            .mapToDouble(
                i ->
                    residual(
                        Arrays.copyOfRange(
                            products.data, i * values.length, (i + 1) * values.length)))
            .toArray();
    return Math.max(0, residual(byRow));
  }

  /**
   * An intercept, in the first place, and the slopes. Absorbed slopes are zero here.
   *
   * @param level a vector whose residual is the intercept
   * @param levelVariance the intercept's variance if the slopes were known
   */
  public Moments through(double[] level, double levelVariance, double noise) {
    double[] means = values.clone();
    means[0] = residual(level);
    DMatrixRMaj covariance = new DMatrixRMaj(means.length, means.length);
    covariance.set(0, 0, levelVariance);
    for (int i = 1; i < means.length; i++) {
      for (int j = 1; j < means.length; j++) {
        covariance.set(i, j, noise * inverse.get(i, j));
        covariance.add(i, 0, -covariance.get(i, j) * level[j]);
      }
      covariance.set(0, i, covariance.get(i, 0));
      covariance.add(0, 0, -covariance.get(i, 0) * level[i]);
    }
    return new Moments(means, covariance.data);
  }

  /** A vector's {@link #residual}, with the variance that the slopes add to its own. */
  Moments contrast(double[] vector, double variance, double noise) {
    return through(Arrays.copyOf(vector, values.length), variance, noise).selected(new int[] {0});
  }

  DMatrixRMaj inverse() {
    return inverse;
  }
}
