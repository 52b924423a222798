package dev.betastream.estimation.monitor;

import dev.betastream.model.time.Position;
import java.util.List;

/** What a {@link Monitor} has found. Its responses are on the formula's scale. */
public sealed interface Finding {
  /**
   * A response that stood out.
   *
   * @param score its distance in standard deviations
   * @param span the rows that the value is a mean of, when it is set against the series' long-run
   *     mean; zero when it is set against a prediction
   */
  record Outlier(Position position, double score, int span, double value, double expected)
      implements Finding {}

  /** A regressor that is out of all proportion, and that the response did not follow. */
  record WrongRegressor(
      Position position, int coefficient, double value, double mean, double spread)
      implements Finding {}

  /**
   * A jump of the coefficients, or the end of one.
   *
   * @param start the first step of the change, for its ending too
   * @param score the log likelihood ratio
   * @param before the response at the usual regressors; for a slope, with its own one standard
   *     deviation higher, at {@code where}
   */
  record Change(
      boolean isEnding,
      Position start,
      double score,
      List<Term> terms,
      double before,
      double after,
      double where)
      implements Finding {}

  /**
   * One coefficient's part in a change.
   *
   * @param before NaN if the data determine only the shift
   */
  record Term(int coefficient, double before, double shift, double stdError) {}

  /**
   * A change of the noise's variance, shown by so many rows.
   *
   * @param usual the response at the usual regressors
   * @param scale by how much that response moves with one standard deviation of a noise of variance
   *     one
   */
  record NoiseChange(
      Position start,
      double score,
      int rows,
      double before,
      double after,
      double usual,
      double scale)
      implements Finding {}
}
