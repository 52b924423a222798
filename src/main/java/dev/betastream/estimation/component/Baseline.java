package dev.betastream.estimation.component;

import java.util.Arrays;

/**
 * The slow level under a series' seasons. It is Holt's (1957) smoothing at several gains, some with
 * a slope, mixed by their errors one to two periods ahead. Gains that are chosen one step ahead
 * chase what soon fades, and forecast badly.
 */
final class Baseline {
  // For a period of 24 steps: the gain of the level, and of the slope as a share of that.
  private static final double[] GAINS = {0.001, 0.01, 0.04, 0.01, 0.04, 0.15};
  private static final double[] SLOPE_GAINS = {0, 0, 0, 0.005, 0.01, 0.02};
  private static final double USUAL_PERIOD = 24;
  private static final double GREATEST_GAIN = 0.5;

  private static final int SETTINGS = GAINS.length;

  private final int period;
  final SettingsMixture mixture = new SettingsMixture(SETTINGS);

  /**
   * Each setting's level now and its slope: as they are, as this period began, and as the last one
   * did.
   */
  final double[][] lines = new double[3][2 * SETTINGS];

  Baseline(int period) {
    this.period = period;
  }

  /** Moves on to a step of the period, so many steps after the last row. */
  void advance(long elapsed, int phase) {
    for (double[] line : lines) {
      for (int i = 0; i < SETTINGS; i++) {
        line[i] += (double) elapsed * line[SETTINGS + i];
      }
    }
    if (elapsed > phase) {
      System.arraycopy(lines[1], 0, lines[2], 0, 2 * SETTINGS);
      System.arraycopy(lines[0], 0, lines[1], 0, 2 * SETTINGS);
    }
  }

  /** Takes the response less its seasons. The step that it makes is held to a limit. */
  void learn(double value, double weight, double limit) {
    mixture.score(i -> value - lines[2][i], weight);
    double pace = USUAL_PERIOD / period;
    for (int i = 0; i < SETTINGS; i++) {
      double step = Math.min(GREATEST_GAIN, weight * pace * GAINS[i]) * (value - lines[0][i]);
      step = Math.max(-limit, Math.min(limit, step));
      lines[0][i] += step;
      lines[0][SETTINGS + i] += pace * SLOPE_GAINS[i] * step;
    }
  }

  double at(int ahead) {
    return mixture.mix(i -> lines[0][i] + ahead * lines[0][SETTINGS + i]);
  }

  /** Moves every setting to this level. */
  void restartAt(double level) {
    for (double[] line : lines) {
      Arrays.fill(line, 0, SETTINGS, level);
    }
  }

  /** The variance of a whole forecast's error, one to two periods ahead. */
  double farVariance() {
    return mixture.mix(i -> mixture.squares[i]);
  }

  /** The most of a departure from the baseline that is left after a step. */
  double greatestPersistence() {
    return StrictMath.pow(0.9, USUAL_PERIOD / Math.max(period, USUAL_PERIOD / 2));
  }
}
