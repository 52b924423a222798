package dev.betastream.estimation.component;

import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/** Weighs rival settings by a high power of their recent mean squared errors. */
final class SettingsMixture {
  private static final int MEMORY = 300;
  private static final int POWER = 8;

  private final IntPredicate isAllowed;
  final double[] squares;
  double rows;

  /** They follow from the squares. */
  final double[] weights;

  SettingsMixture(int settings, IntPredicate isAllowed) {
    this.isAllowed = isAllowed;
    squares = new double[settings];
    weights = new double[settings];
    reweigh();
  }

  /** Takes each setting's error on a row of some relative weight. */
  void score(IntToDoubleFunction errors, double weight) {
    rows = Math.min(rows + 1, MEMORY);
    for (int i = 0; i < squares.length; i++) {
      double error = errors.applyAsDouble(i);
      squares[i] += (weight * error * error - squares[i]) / rows;
    }
    reweigh();
  }

  double mix(IntToDoubleFunction values) {
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      sum += weights[i] == 0 ? 0 : weights[i] * values.applyAsDouble(i);
    }
    return sum;
  }

  /** The power is no more than the rows, since a few errors say little. */
  void reweigh() {
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < squares.length; i++) {
      least = isAllowed.test(i) ? Math.min(least, squares[i]) : least;
    }
    double total = 0;
    for (int i = 0; i < weights.length; i++) {
      weights[i] = isAllowed.test(i) ? 1 : 0;
      double ratio = squares[i] <= least ? 1 : least / squares[i];
      for (int power = 0; power < Math.min(POWER, rows); power++) {
        weights[i] *= ratio;
      }
      total += weights[i];
    }
    for (int i = 0; i < weights.length; i++) {
      weights[i] /= total;
    }
  }
}
