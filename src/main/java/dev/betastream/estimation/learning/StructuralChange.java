package dev.betastream.estimation.learning;

import dev.betastream.model.time.Position;
import java.util.List;

/**
 * A change that has been found.
 *
 * @param start its first step
 * @param rows the rows since then
 * @param score the log likelihood ratio
 * @param terms the coefficients that may have changed, the likeliest first; none if the noise did
 * @param noiseBefore the noise variance that the errors showed
 */
public record StructuralChange(
    Position start,
    long rows,
    double score,
    List<StructuralChange.Term> terms,
    double noiseBefore,
    double noiseAfter) {

  /**
   * One coefficient's part.
   *
   * @param before NaN if the data determine only the shift
   * @param plausibility one for the likeliest, or for each of several that changed together
   */
  public record Term(
      int coefficient, double before, double shift, double stdError, double plausibility) {
    public double after() {
      return before + shift;
    }
  }
}
