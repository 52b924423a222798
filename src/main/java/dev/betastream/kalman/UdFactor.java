package dev.betastream.kalman;

import java.util.Arrays;

/**
 * A covariance held as U D U', with U unit upper triangular and D diagonal. Every operation keeps D
 * at or above zero, so the covariance stays positive semidefinite whatever the rounding.
 */
final class UdFactor {
  /** Below this a pivot has lost digits to underflow, and dividing by it would spread the loss. */
  private static final double SMALLEST_PIVOT = 1e-290;

  private final double[] diagonal;

  /** U above its diagonal, column after column. */
  private final double[] upper;

  UdFactor(int size) {
    diagonal = new double[size];
    upper = new double[columnStart(size)];
  }

  /** Factors a covariance. A pivot that is all rounding counts as zero. */
  static UdFactor of(Moments moments) {
    UdFactor factor = new UdFactor(moments.size());
    for (int j = moments.size() - 1; j >= 0; j--) {
      for (int i = j; i >= 0; i--) {
        double rest = moments.covariance(i, j);
        for (int k = j + 1; k < moments.size(); k++) {
          rest -=
              factor.diagonal[k]
                  * factor.upper[columnStart(k) + i]
                  * factor.upper[columnStart(k) + j];
        }
        if (i == j) {
          factor.diagonal[j] = rest > 1e-15 * moments.variance(j) ? rest : 0;
        } else if (factor.diagonal[j] > 0) {
          factor.upper[columnStart(j) + i] = rest / factor.diagonal[j];
        }
      }
    }
    return factor;
  }

  /** A copy with further states, which have no variance yet. */
  UdFactor grownTo(int size) {
    UdFactor grown = new UdFactor(size);
    grown.copyFrom(this);
    return grown;
  }

  void copyFrom(UdFactor other) {
    System.arraycopy(other.diagonal, 0, diagonal, 0, other.diagonal.length);
    System.arraycopy(other.upper, 0, upper, 0, other.upper.length);
  }

  void clear() {
    Arrays.fill(diagonal, 0);
    Arrays.fill(upper, 0);
  }

  void rescale(double factor) {
    Arrays.setAll(diagonal, j -> diagonal[j] * factor);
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
   * Conditions on one observation of row' state (Bierman's update).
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

  /** into = P row. */
  void times(double[] row, double[] into) {
    for (int j = 0; j < diagonal.length; j++) {
      double weighted = diagonal[j] * project(row, j);
      int start = columnStart(j);
      for (int i = 0; i < j; i++) {
        into[i] += upper[start + i] * weighted;
      }
      into[j] = weighted;
    }
  }

  /** Adds one row of U to {@code into}. */
  void addRow(int row, double[] into) {
    into[row] += 1;
    for (int j = row + 1; j < diagonal.length; j++) {
      into[j] += upper[columnStart(j) + row];
    }
  }

  void write(StateWriter out) {
    out.numbers(diagonal);
    out.numbers(upper);
  }

  void read(StateReader in) {
    in.numbers(diagonal);
    in.numbers(upper);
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

  private static int columnStart(int column) {
    return column * (column - 1) / 2;
  }
}
