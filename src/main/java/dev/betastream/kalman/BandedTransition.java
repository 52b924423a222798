package dev.betastream.kalman;

import org.jspecify.annotations.Nullable;

/**
 * One step of dynamics in which each state moves alone, or in a pair with the next: constants,
 * random walks, AR(1), ARMA(1,1) and ARIMA(1,1,1). F is then upper bidiagonal and Q tridiagonal, so
 * F P F' + Q costs n² on a plain matrix.
 */
final class BandedTransition {
  // F(i,i) and F(i,i+1), and the same entries of Q.
  private final double[] decay;
  private final double[] carry;
  private final double[] variance;
  private final double[] covariance;

  private boolean isIdentity = true;

  private BandedTransition(int size) {
    decay = new double[size];
    carry = new double[size];
    variance = new double[size];
    covariance = new double[size];
  }

  /** Null if some block has another shape, or if nothing moves and the factors cost no more. */
  static @Nullable BandedTransition of(StateSpaceBlock[] blocks, int[] offsets) {
    BandedTransition banded = new BandedTransition(offsets[blocks.length]);
    boolean moves = false;
    for (int b = 0; b < blocks.length; b++) {
      if (blocks[b].terms() > 1 || !banded.take(blocks[b].transition, offsets[b])) {
        return null;
      }
      banded.isIdentity &= blocks[b].transition.isIdentity();
      moves |= banded.variance[offsets[b]] > 0;
    }
    return moves ? banded : null;
  }

  private boolean take(Transition block, int offset) {
    for (int i = 0; i < block.size; i++) {
      decay[offset + i] = block.entry(i, i);
      variance[offset + i] = block.shockCovariance(i, i);
      for (int j = 0; j < block.size; j++) {
        if (i == 0 && j == 1) {
          carry[offset] = block.entry(i, j);
          covariance[offset] = block.shockCovariance(i, j);
        } else if (j != i
            && (block.entry(i, j) != 0 || (j > i && block.shockCovariance(i, j) != 0))) {
          return false;
        }
      }
    }
    return true;
  }

  /** Applies F to a vector, with the very bits that {@link Transition#move} gives. */
  void move(double[] vector) {
    for (int i = 0; !isIdentity && i < vector.length; i++) {
      // Adding zero turns a negative zero into a plain one, as a sum from zero does.
      vector[i] = decay[i] * vector[i] + (carry[i] == 0 ? 0 : carry[i] * vector[i + 1]);
    }
  }

  /** P = F P F' + Q in place. A column needs only itself and the next, which is yet to change. */
  void move(double[] diagonal, double[] upper) {
    if (isIdentity) {
      Vectors.addMultiple(diagonal, 1, variance);
      return;
    }
    for (int j = 0, start = 0; j < diagonal.length; start += j++) {
      // The column of P F', down to the diagonal.
      double own = decay[j] * diagonal[j];
      if (carry[j] == 0) {
        for (int i = start; decay[j] != 1 && i < start + j; i++) {
          upper[i] *= decay[j];
        }
        diagonal[j] = decay[j] * own + variance[j];
      } else {
        for (int i = start; i < start + j; i++) {
          upper[i] = decay[j] * upper[i] + carry[j] * upper[i + j];
        }
        own += carry[j] * upper[start + 2 * j];
        diagonal[j] = firstOfPair(j, diagonal[j], upper[start + 2 * j], diagonal[j + 1]);
      }
      // F times that column.
      for (int i = 0; i < j - 1; i++) {
        upper[start + i] = decay[i] * upper[start + i] + carry[i] * upper[start + i + 1];
      }
      if (j > 0) {
        int last = start + j - 1;
        upper[last] = decay[j - 1] * upper[last] + carry[j - 1] * own + covariance[j - 1];
      }
    }
  }

  /**
   * The {@link StateCovariance#margin} that a step would leave; zero or NaN if none is sure. From P
   * ≥ m diag(P) follows F P F' + Q ≥ G = m F diag(P) F' + Q. For a state that moves alone, G is at
   * least m times its new variance. For a pair, G over the new variances is a 2 × 2 matrix, whose
   * least eigenvalue is at least its determinant over its trace.
   */
  double marginAfter(double margin, double[] diagonal, double[] upper) {
    double least = margin;
    int i = 0;
    while (i < diagonal.length) {
      if (carry[i] == 0 && covariance[i] == 0) {
        double after = alone(i, diagonal[i]);
        least = StateCovariance.isInRange(after) || diagonal[i] + variance[i] == 0 ? least : 0;
        i++;
        continue;
      }
      double first =
          firstOfPair(i, diagonal[i], upper[UdFactor.columnStart(i + 1) + i], diagonal[i + 1]);
      double second = alone(i + 1, diagonal[i + 1]);
      if (!StateCovariance.isInRange(first) || !StateCovariance.isInRange(second)) {
        return 0;
      }
      double firstBound = firstOfPair(i, margin * diagonal[i], 0, margin * diagonal[i + 1]);
      double secondBound = alone(i + 1, margin * diagonal[i + 1]);
      double between = margin * diagonal[i + 1] * carry[i] * decay[i + 1] + covariance[i];
      least =
          Math.min(
              least,
              (firstBound * secondBound - between * between)
                  / (firstBound * second + secondBound * first));
      i += 2;
    }
    return least;
  }

  /** The new variance of a state that takes nothing from the next. */
  private double alone(int state, double before) {
    return decay[state] * decay[state] * before + variance[state];
  }

  private double firstOfPair(int state, double own, double between, double next) {
    return alone(state, own) + carry[state] * (2 * decay[state] * between + carry[state] * next);
  }
}
