package dev.betastream.kalman;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/** How some states move over a stretch of time: state becomes F state plus independent shocks. */
final class Transition {
  /** F, or null for the identity, so that random walks cost nothing to move. */
  private final @Nullable DMatrixRMaj matrix;

  final int size;
  final List<Shock> shocks;

  Transition(int size, @Nullable DMatrixRMaj matrix, List<Shock> shocks) {
    this.size = size;
    this.matrix = matrix;
    this.shocks = shocks;
  }

  boolean isIdentity() {
    return matrix == null;
  }

  double entry(int row, int column) {
    return matrix != null ? matrix.get(row, column) : row == column ? 1 : 0;
  }

  /** An entry of Q. */
  double shockCovariance(int row, int column) {
    double sum = 0;
    for (Shock shock : shocks) {
      sum += shock.variance * shock.direction[row] * shock.direction[column];
    }
    return sum;
  }

  /** Applies F to the part of a vector that begins at {@code offset}. */
  void move(double[] vector, int offset, double[] scratch) {
    if (matrix == null) {
      return;
    }
    for (int i = 0; i < size; i++) {
      double sum = 0;
      for (int j = 0; j < size; j++) {
        sum += matrix.data[i * size + j] * vector[offset + j];
      }
      scratch[i] = sum;
    }
    System.arraycopy(scratch, 0, vector, offset, size);
  }

  /** Applies F' there, which turns a row on the new states into one on the old. */
  void pullBack(double[] row, int offset) {
    if (matrix != null) {
      DMatrixRMaj part = DMatrixRMaj.wrap(1, size, Arrays.copyOfRange(row, offset, offset + size));
      System.arraycopy(
          CommonOps_DDRM.mult(part, matrix, new DMatrixRMaj(1, size)).data, 0, row, offset, size);
    }
  }

  /** This transition {@code times} over, by doubling, in work that grows as the logarithm. */
  Transition repeated(long times) {
    if (times == 1 || isSpent()) {
      return this;
    }
    Transition even = then(this).repeated(times / 2);
    return times % 2 == 0 ? even : even.then(this);
  }

  /** The stationary covariance, which solves P = F P F' + Q, found by doubling. */
  List<Shock> stationary() {
    return repeated(1L << 62).shocks;
  }

  /** Whether F is zero, so that more steps change nothing. */
  private boolean isSpent() {
    return matrix != null && CommonOps_DDRM.elementMaxAbs(matrix) == 0;
  }

  /** F = F2 F1, Q = F2 Q1 F2' + Q2, for two powers of the same transition. */
  private Transition then(Transition next) {
    List<Shock> all = new ArrayList<>(next.shocks);
    double[] scratch = new double[size];
    for (Shock shock : shocks) {
      double[] direction = shock.direction.clone();
      next.move(direction, 0, scratch);
      all.add(new Shock(shock.variance, direction));
    }
    DMatrixRMaj product =
        matrix == null || next.matrix == null
            ? null
            : CommonOps_DDRM.mult(next.matrix, matrix, new DMatrixRMaj(size, size));
    return new Transition(size, product, Shock.merged(all, size));
  }
}
