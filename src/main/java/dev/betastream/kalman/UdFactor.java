package dev.betastream.kalman;

import java.util.Arrays;

/**
 * A covariance held as U D U', with U unit upper triangular and D diagonal (Bierman 1977). Every
 * operation keeps D at or above zero, so the covariance stays positive semidefinite whatever the
 * rounding.
 */
final class UdFactor {
  /** Below this a pivot has lost digits to underflow, and dividing by it would spread the loss. */
  private static final double SMALLEST_PIVOT = 1e-290;

  final double[] diagonal;

  /** U above its diagonal, column after column. */
  final double[] upper;

  UdFactor(int size) {
    diagonal = new double[size];
    upper = new double[columnStart(size)];
  }

  static UdFactor of(Moments moments) {
    UdFactor factor = new UdFactor(moments.size());
    for (int j = 0; j < moments.size(); j++) {
      factor.diagonal[j] = moments.variance(j);
      for (int i = 0; i < j; i++) {
        factor.upper[columnStart(j) + i] = moments.covariance(i, j);
      }
    }
    factor.factorInPlace();
    return factor;
  }

  /**
   * Replaces a plain matrix in the arrays by its factors. A pivot that is all rounding counts as
   * zero.
   */
  void factorInPlace() {
    for (int j = diagonal.length - 1; j >= 0; j--) {
      double pivot = diagonal[j] - laterShare(j, j);
      diagonal[j] = pivot > 1e-15 * diagonal[j] ? pivot : 0;
      for (int i = 0, entry = columnStart(j); i < j; i++, entry++) {
        upper[entry] = diagonal[j] > 0 ? (upper[entry] - laterShare(i, j)) / diagonal[j] : 0;
      }
    }
  }

  /** Replaces the factors by their product. */
  void multiplyInPlace() {
    for (int j = 0; j < diagonal.length; j++) {
      for (int i = 0, entry = columnStart(j); i < j; i++, entry++) {
        upper[entry] = upper[entry] * diagonal[j] + laterShare(i, j);
      }
      diagonal[j] = varianceOf(j);
    }
  }

  double varianceOf(int state) {
    return diagonal[state] + laterShare(state, state);
  }

  /**
   * The trace of the inverse correlation matrix, Σ P(j,j) P⁻¹(j,j), over the states that have
   * variance. It stops once that is beyond a limit. P⁻¹(j,j) is z' D⁻¹ z, where U z is the unit
   * vector.
   */
  double inverseTrace(double limit, double[] scratch) {
    double trace = 0;
    for (int j = diagonal.length - 1; j >= 0 && trace < limit; j--) {
      double variance = varianceOf(j);
      Arrays.fill(scratch, 0, j, 0);
      scratch[j] = 1;
      for (int k = j; k >= 0 && variance != 0; k--) {
        double entry = scratch[k];
        if (entry != 0) {
          trace += variance * entry * entry / diagonal[k];
          for (int i = 0, start = columnStart(k); i < k; i++) {
            scratch[i] -= entry * upper[start + i];
          }
        }
      }
    }
    return trace;
  }

  void copyFrom(UdFactor other) {
    System.arraycopy(other.diagonal, 0, diagonal, 0, other.diagonal.length);
    System.arraycopy(other.upper, 0, upper, 0, other.upper.length);
  }

  void clear() {
    Arrays.fill(diagonal, 0);
    Arrays.fill(upper, 0);
  }

  double weight(int column) {
    return diagonal[column];
  }

  void column(int column, double[] into) {
    System.arraycopy(upper, columnStart(column), into, 0, column);
    into[column] = 1;
    Arrays.fill(into, column + 1, into.length, 0);
  }

  /**
   * Adds weight * v v', where v is {@code vector} up to index {@code last} and zero after it. The
   * vector is used up. This is Agee and Turner's step, in the form of Gentleman's rotation, which
   * stays accurate when the addition dwarfs what was there.
   */
  void addRankOne(double weight, double[] vector, int last) {
    double remaining = weight;
    for (int j = last; j >= 0 && remaining > 0; j--) {
      double entry = vector[j];
      double pivot = diagonal[j] + remaining * entry * entry;
      if (entry == 0 || pivot < SMALLEST_PIVOT) {
        continue;
      }
      double keep = diagonal[j] / pivot;
      double take = remaining * entry / pivot;
      diagonal[j] = pivot;
      remaining *= keep;
      int start = columnStart(j);
      for (int i = 0; i < j; i++) {
        double old = upper[start + i];
        upper[start + i] = keep * old + take * vector[i];
        vector[i] -= entry * old;
      }
    }
  }

  /**
   * Bierman's measurement update, P −= P h h' P / (h' P h + noise), made on the factors.
   *
   * @param gain receives the Kalman gain
   * @return the innovation's variance
   */
  double observe(double[] row, double noise, double[] gain) {
    double variance = noise;
    for (int j = 0; j < diagonal.length; j++) {
      double projected = project(row, j);
      double weighted = diagonal[j] * projected;
      double before = variance;
      variance += projected * weighted;
      diagonal[j] *= before / variance;
      double shift = -projected / before;
      int start = columnStart(j);
      for (int i = 0; i < j; i++) {
        double old = upper[start + i];
        upper[start + i] = old + shift * gain[i];
        gain[i] += old * weighted;
      }
      gain[j] = weighted;
    }
    for (int j = 0; j < diagonal.length; j++) {
      gain[j] /= variance;
    }
    return variance;
  }

  /** row' P row. */
  double variance(double[] row) {
    double sum = 0;
    for (int j = 0; j < diagonal.length; j++) {
      double projected = project(row, j);
      sum += diagonal[j] * projected * projected;
    }
    return sum;
  }

  /** Fills in P row, and returns row' P row. */
  double times(double[] row, double[] into) {
    double sum = 0;
    for (int j = 0; j < diagonal.length; j++) {
      double projected = project(row, j);
      double weighted = diagonal[j] * projected;
      int start = columnStart(j);
      for (int i = 0; i < j; i++) {
        into[i] += upper[start + i] * weighted;
      }
      into[j] = weighted;
      sum += weighted * projected;
    }
    return sum;
  }

  /** Adds a multiple of one row of U to {@code into}. */
  void addRow(int row, double factor, double[] into) {
    into[row] += factor;
    for (int j = row + 1; j < diagonal.length; j++) {
      into[j] += factor * upper[columnStart(j) + row];
    }
  }

  /** What the columns after j add to the entry (i, j) of the product, for i up to j. */
  private double laterShare(int i, int j) {
    double sum = 0;
    for (int k = j + 1; k < diagonal.length; k++) {
      sum += diagonal[k] * upper[columnStart(k) + i] * upper[columnStart(k) + j];
    }
    return sum;
  }

  /** One entry of U' row. */
  private double project(double[] row, int column) {
    int start = columnStart(column);
    double sum = row[column];
    for (int i = 0; i < column; i++) {
      sum += upper[start + i] * row[i];
    }
    return sum;
  }

  static int columnStart(int column) {
    return column * (column - 1) / 2;
  }
}
