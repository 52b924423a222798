package dev.betastream.estimation.component;

import java.util.function.IntToDoubleFunction;

/**
 * Mixes rival settings by a high power of their recent mean squared errors, so that the best has
 * nearly all the weight.
 */
final class SettingsMixture {
  private static final int MEMORY = 300;

  final double[] squares;
  double rows;

  /** Follows from the squares. */
  final double[] weights;

  SettingsMixture(int settings) {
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
      sum += weights[i] * values.applyAsDouble(i);
    }
    return sum;
  }

  void reweigh() {
    double least = Double.POSITIVE_INFINITY;
    for (double square : squares) {
      least = Math.min(least, square);
    }
    double total = 0;
    for (int i = 0; i < weights.length; i++) {
      weights[i] = squares[i] == least ? 1 : least / squares[i];
      // The sixteenth power.
      for (int squarings = 0; squarings < 4; squarings++) {
        weights[i] *= weights[i];
      }
      total += weights[i];
    }
    for (int i = 0; i < weights.length; i++) {
      weights[i] /= total;
    }
  }
}
