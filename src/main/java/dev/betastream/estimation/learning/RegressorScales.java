package dev.betastream.estimation.learning;

import java.util.Arrays;

/**
 * The usual size of each regressor, which gives drift its scale and shows up an absurd value. Zeros
 * do not count, so that a rare dummy has the size of its ones.
 */
public final class RegressorScales {
  private static final int MEMORY = 1000;

  /** A regressor is extreme at this many times its root mean square. */
  private static final double EXTREME = 30;

  /** The same while it has had fewer than {@link #FEW} values. */
  private static final double EXTREME_AT_FIRST = 1e4;

  private static final int FEW = 5;

  /** After this many extreme values in a row, the regressor is taken to have a new size. */
  private static final int LONGEST_RUN = 2;

  double[] meanSquares = new double[0];
  int[] counts = new int[0];
  int[] extremeRuns = new int[0];

  /** Zero for a regressor that has always been zero. */
  public double meanSquare(int coefficient) {
    return meanSquares[coefficient];
  }

  /**
   * Takes in a complete row, unless it is guarded against and has an extreme value.
   *
   * @return the extreme regressor, or -1
   */
  int take(double[] regressors, boolean guarded) {
    int extreme = -1;
    for (int i = 0; guarded && i < regressors.length; i++) {
      if (regressors[i] == 0) {
        continue;
      }
      extremeRuns[i] =
          counts[i] > 0 && isExtreme(regressors[i], meanSquares[i], counts[i])
              ? extremeRuns[i] + 1
              : 0;
      if (extremeRuns[i] > LONGEST_RUN) {
        counts[i] = 0;
        extremeRuns[i] = 0;
      }
      extreme = extremeRuns[i] > 0 ? i : extreme;
    }
    for (int i = 0; extreme < 0 && i < regressors.length; i++) {
      if (regressors[i] != 0) {
        counts[i] = Math.min(counts[i] + 1, MEMORY);
        double share = 1.0 / counts[i];
        meanSquares[i] = (1 - share) * meanSquares[i] + share * regressors[i] * regressors[i];
      }
    }
    return extreme;
  }

  boolean isVague(int coefficient) {
    return counts[coefficient] < FEW;
  }

  static boolean isExtreme(double value, double meanSquare, int count) {
    double limit = count < FEW ? EXTREME_AT_FIRST : EXTREME;
    return value * value > limit * limit * meanSquare;
  }

  void growTo(int coefficients) {
    if (coefficients > counts.length) {
      meanSquares = Arrays.copyOf(meanSquares, coefficients);
      counts = Arrays.copyOf(counts, coefficients);
      extremeRuns = Arrays.copyOf(extremeRuns, coefficients);
    }
  }
}
