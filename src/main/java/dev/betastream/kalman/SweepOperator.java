package dev.betastream.kalman;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

/**
 * A generalised inverse of a positive semidefinite matrix of cross products, by the sweep operator
 * (Goodnight 1979). Sweeping on k sets a(i,j) −= a(i,k) a(k,j) / a(k,k), divides row and column k
 * by a(k,k), and sets a(k,k) to −1 / a(k,k).
 *
 * <p>A column that the others explain to a tiny share of its own size counts as dependent, whatever
 * its units.
 */
public final class SweepOperator {
  /** Cross products square a column's precision, so this is about five of its digits. */
  private static final double DEPENDENT = 1e-11;

  private final int size;
  private final double[] scales;

  /** Minus the inverse among the swept; between the swept and another, its regression on them. */
  private final double[][] swept;

  private final boolean[] isSwept;
  private int rank;
  private double logDeterminant;

  public SweepOperator(DMatrixRMaj products) {
    this(products, new double[products.numRows]);
  }

  /** Each column is judged against its own square, or its reference if that is larger. */
  public SweepOperator(DMatrixRMaj products, double[] references) {
    size = products.numRows;
    scales = new double[size];
    Arrays.setAll(
        scales,
        i ->
            Math.max(products.get(i, i), references[i]) > 0
                ? Math.sqrt(Math.max(products.get(i, i), references[i]))
                : 1);
    swept = new double[size][size];
    isSwept = new boolean[size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        swept[i][j] = products.get(i, j) / scales[i] / scales[j];
      }
    }
    for (int pivot = largestPivot(); pivot >= 0; pivot = largestPivot()) {
      sweep(pivot);
    }
  }

  public int rank() {
    return rank;
  }

  /** Of the part that has an inverse. */
  public double logDeterminant() {
    return logDeterminant;
  }

  /** A generalised inverse, which is zero in the rows and columns that are dependent. */
  public DMatrixRMaj inverse() {
    DMatrixRMaj inverse = new DMatrixRMaj(size, size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; isSwept[i] && j < size; j++) {
        inverse.set(i, j, isSwept[j] ? -swept[i][j] / scales[i] / scales[j] : 0);
      }
    }
    return inverse;
  }

  /** One solution, with zero for what is dependent. */
  public double[] solve(double[] right) {
    double[] solution = new double[size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; isSwept[i] && j < size; j++) {
        solution[i] -= isSwept[j] ? swept[i][j] / scales[i] / scales[j] * right[j] : 0;
      }
    }
    return solution;
  }

  /** Whether every solution has the same value here. */
  public boolean determines(int index) {
    double[] unit = new double[size];
    unit[index] = 1;
    return isSwept[index] && determines(unit);
  }

  /** Whether every solution gives this combination the same value. */
  public boolean determines(double[] combination) {
    for (int free = 0; free < size; free++) {
      double rest = combination[free] / scales[free];
      double magnitude = Math.abs(rest);
      for (int i = 0; !isSwept[free] && i < size; i++) {
        rest -= isSwept[i] ? swept[i][free] * combination[i] / scales[i] : 0;
        magnitude += isSwept[i] ? Math.abs(combination[i] / scales[i]) : 0;
      }
      if (!isSwept[free] && Math.abs(rest) > 1e-6 * magnitude) {
        return false;
      }
    }
    return true;
  }

  private int largestPivot() {
    int best = -1;
    for (int i = 0; i < size; i++) {
      if (!isSwept[i] && swept[i][i] > (best < 0 ? DEPENDENT : swept[best][best])) {
        best = i;
      }
    }
    return best;
  }

  private void sweep(int pivot) {
    double[] row = swept[pivot];
    double diagonal = row[pivot];
    for (int i = 0; i < size; i++) {
      double factor = swept[i][pivot] / diagonal;
      if (i != pivot && factor != 0) {
        Vectors.addMultiple(swept[i], -factor, row);
        swept[i][pivot] = factor;
      }
    }
    Arrays.setAll(row, j -> row[j] / diagonal);
    row[pivot] = -1 / diagonal;
    isSwept[pivot] = true;
    rank++;
    logDeterminant += StrictMath.log(diagonal) + 2 * StrictMath.log(scales[pivot]);
  }
}
