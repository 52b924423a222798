package dev.betastream.estimation.learning;

import dev.betastream.estimation.observation.StudentT;

/** Decides how much an outlying response counts. A lone one fades out; a run of them is real. */
public final class RobustWeight {
  /** Errors beyond what is as rare as this many standard deviations lose weight. */
  public static final double LIMIT = 5.5;

  static final StudentT LIMITS = StudentT.like(LIMIT);

  /** No error counts as more than this many standard deviations in the tuning. */
  public static final double CLIP = 4;

  /** More outliers than this in a row are real. */
  public static final int LONGEST_RUN = 3;

  /**
   * After this many rows in a row, an extreme regressor that the response does not follow is real
   * all the same.
   */
  private static final int LONGEST_LEFT_OUT = 200;

  /** The rows that a recent rate or mean looks back over. */
  static final int SHORT_MEMORY = 50;

  /** Outliers that are this frequent are the noise. */
  private static final double FREQUENT = 0.12;

  int run;

  /** The rows in a row that were left out for an extreme regressor. */
  int leftOut;

  /** The recent share of outliers. */
  float rate;

  /** The weight of a row whose error is this multiple of the limit. */
  double weigh(double excess) {

    boolean outlying = Math.abs(excess) > 1;
    run = outlying ? Math.min(run + 1, LONGEST_RUN + 1) : 0;
    rate += (float) (((outlying ? 1 : 0) - rate) / SHORT_MEMORY);
    if (!outlying || isOverwhelmed()) {
      return 1;
    }
    return beyondLimit(excess);
  }

  /**
   * Whether a row with an extreme regressor is left out. The first two are, unless the response
   * follows the regressor. Later ones are only while the response plainly ignores it, as when a
   * sensor reports −999.
   *
   * @param before the rows just before that were left out
   * @param excess the error as a multiple of the limit
   * @param errorLeft the share of the error that is left with the regressor at its mean
   * @param isLikelier whether the response is likelier under the extreme value than under that mean
   */
  public static boolean leavesOut(int before, double excess, double errorLeft, boolean isLikelier) {
    return before < LONGEST_RUN - 1
        ? !(excess <= 1 && isLikelier)
        : before < LONGEST_LEFT_OUT && excess > 1 && Math.abs(errorLeft) < 1 / LIMIT;
  }

  /** The weight of a lone outlier. */
  static double beyondLimit(double excess) {
    return StrictMath.pow(Math.abs(excess), -4);
  }

  /** Whether outliers have become the rule, so that the noise must be larger than is thought. */
  boolean isOverwhelmed() {
    return run > LONGEST_RUN || rate > FREQUENT;
  }

  /** The outliers have been explained by a change. */
  void reset() {
    run = 0;
    rate = 0;
  }
}
