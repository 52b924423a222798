package dev.betastream.estimation.learning;

import java.util.Arrays;

/**
 * The usual size of each regressor, which gives drift its scale and shows up an absurd value. Zeros
 * do not count, so that a rare dummy has the size of its ones.
 */
public final class RegressorScales {
  private static final int MEMORY = 1000;

  /** A regressor is wild at this many times its root mean square. */
  private static final double WILD = 30;

  /** The same while it has had fewer than {@link #FEW} values. */
  private static final double WILD_AT_FIRST = 1e4;

  private static final int FEW = 5;

  /** After this many wild values in a row, the regressor is taken to have a new size. */
  private static final int LONGEST_RUN = 2;

  double[] meanSquares = new double[0];
  int[] counts = new int[0];
  int[] wildRuns = new int[0];

  /** Zero for a regressor that has always been zero. */
  public double meanSquare(int coefficient) {
    return meanSquares[coefficient];
  }

  /**
   * Takes in a complete row, unless it is guarded against and has a wild value.
   *
   * @return the wild regressor, or -1
   */
  int take(double[] regressors, boolean guarded) {
    int wild = -1;
    for (int i = 0; guarded && i < regressors.length; i++) {
      if (regressors[i] == 0) {
        continue;
      }
      wildRuns[i] =
          counts[i] > 0 && isWild(regressors[i], meanSquares[i], counts[i]) ? wildRuns[i] + 1 : 0;
      if (wildRuns[i] > LONGEST_RUN) {
        counts[i] = 0;
        wildRuns[i] = 0;
      }
      wild = wildRuns[i] > 0 ? i : wild;
    }
    for (int i = 0; wild < 0 && i < regressors.length; i++) {
      if (regressors[i] != 0) {
        counts[i] = Math.min(counts[i] + 1, MEMORY);
        double share = 1.0 / counts[i];
        meanSquares[i] = (1 - share) * meanSquares[i] + share * regressors[i] * regressors[i];
      }
    }
    return wild;
  }

  boolean isVague(int coefficient) {
    return counts[coefficient] < FEW;
  }

  static boolean isWild(double value, double meanSquare, int count) {
    double limit = count < FEW ? WILD_AT_FIRST : WILD;
    return value * value > limit * limit * meanSquare;
  }

  void growTo(int coefficients) {
    if (coefficients > counts.length) {
      meanSquares = Arrays.copyOf(meanSquares, coefficients);
      counts = Arrays.copyOf(counts, coefficients);
      wildRuns = Arrays.copyOf(wildRuns, coefficients);
    }
  }
}
