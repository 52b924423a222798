package dev.betastream.estimation.learning;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;

/**
 * The score s and Fisher information I of the parameters being learnt, and the step I⁻¹ s. For a
 * standardised error e, with m the slope of the prediction in standard deviations and v that of its
 * log variance, a row adds e m + (e² − 1) v / 2 to s, and m m' + v v' / 2 to I (Harvey 1989).
 *
 * <p>The sums are free of units and need few digits, so they are floats.
 */
final class FisherScoring {
  /** Information fades over this share of the rows so far, and at most over the long memory. */
  private static final double MEMORY_SHARE = 0.5;

  /** Information that is taken as given, so that a step stays small where the data say little. */
  private static final double RIDGE = 0.14;

  /** More of it, divided by the rows seen: early errors are too few to tell drift from a jump. */
  private static final double EARLY_RIDGE = 4;

  /** The ridge is lower by this share where all values move together, as they often should. */
  private static final double COMMON = 0.55;

  /** In log variance, beyond which the likelihood is no longer near its quadratic. */
  private static final double LONGEST_STEP = 2.2;

  final float[] score;

  /** The lower triangle, row after row. */
  final float[] information;

  /** The mean slope of the log variance in each value: the part that the noise level takes up. */
  final float[] meanSlopes;

  FisherScoring(int size) {
    score = new float[size];
    information = new float[size * (size + 1) / 2];
    meanSlopes = new float[size];
  }

  /** A copy with more values after these. */
  FisherScoring grownTo(int size) {
    FisherScoring grown = new FisherScoring(size);
    System.arraycopy(score, 0, grown.score, 0, score.length);
    System.arraycopy(information, 0, grown.information, 0, information.length);
    System.arraycopy(meanSlopes, 0, grown.meanSlopes, 0, meanSlopes.length);
    return grown;
  }

  /**
   * Takes in a row.
   *
   * @param error in standard deviations
   * @param shifts the slope in each value of the prediction, in standard deviations
   * @param slopes the slope in each value of the log of its variance; used up
   * @param profiled whether the noise level is learnt alongside
   */
  void add(double error, double[] shifts, double[] slopes, boolean profiled, long rows) {
    double weight = 1.0 / (double) Math.min(rows + 1, RobustWeight.SHORT_MEMORY);
    int entry = 0;
    for (int i = 0; i < score.length; i++) {
      if (profiled) {
        meanSlopes[i] += (float) (weight * (slopes[i] - meanSlopes[i]));
        slopes[i] -= meanSlopes[i];
      }
      score[i] += (float) (error * shifts[i] + (error * error - 1) * slopes[i] / 2);
      for (int j = 0; j <= i; j++) {
        information[entry++] += (float) (shifts[i] * shifts[j] + slopes[i] * slopes[j] / 2);
      }
    }
  }

  /** The Fisher step for the rows since the last one. Values that are held get none. */
  double[] step(IntPredicate isHeld, double rowsInBlock, double rows) {
    int size = score.length;
    DMatrixRMaj matrix = new DMatrixRMaj(size, size);
    DMatrixRMaj step = new DMatrixRMaj(size, 1);
    double ridge = RIDGE + EARLY_RIDGE / rows;
    int entry = 0;
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++, entry++) {
        double value =
            isHeld.test(i) || isHeld.test(j) ? 0 : information[entry] - ridge * COMMON / size;
        matrix.set(i, j, value + (i == j ? ridge : 0));
        matrix.set(j, i, matrix.get(i, j));
      }
      step.set(i, isHeld.test(i) ? 0 : score[i]);
    }
    Arrays.fill(score, 0);
    if (size == 0
        || !CommonOps_DDRM.solveSPD(matrix, step.copy(), step)
        || MatrixFeatures_DDRM.hasUncountable(step)) {
      Arrays.fill(information, 0);
      return new double[size];
    }

    float keep =
        (float)
            StrictMath.exp(-rowsInBlock / Math.min(RegressorMoments.MEMORY, MEMORY_SHARE * rows));
    for (int i = 0; i < information.length; i++) {
      information[i] *= keep;
    }
    return Arrays.stream(step.data)
        .map(v -> Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, v)))
        .toArray();
  }

  /** The errors since the last step have been explained by a change, and tell nothing of drift. */
  void forgetScore() {
    Arrays.fill(score, 0);
  }

  double score(int index) {
    return score[index];
  }

  double meanSlope(int index) {
    return meanSlopes[index];
  }
}
