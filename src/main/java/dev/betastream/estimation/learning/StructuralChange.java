package dev.betastream.estimation.learning;

import dev.betastream.model.time.Position;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A change that has been found.
 *
 * @param start its first step
 * @param rows the rows that show it
 * @param score the log likelihood ratio
 * @param jump null if only the noise changed
 * @param noiseBefore the noise variance that the errors showed
 */
public record StructuralChange(
    Position start,
    long rows,
    double score,
    @Nullable Jump jump,
    double noiseBefore,
    double noiseAfter) {

  /**
   * A jump of the coefficients.
   *
   * @param terms those that clearly moved, the clearest first
   * @param rival another coefficient that would explain the rows almost as well
   * @param after all the coefficients now, with NaN for those that the data do not determine
   * @param remaining the part of the jump that the watched filter has yet to make
   * @param doubts the directions in which the jump is uncertain, each one standard deviation long
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Jump(
      List<Term> terms,
      @Nullable Term rival,
      double[] after,
      double[] remaining,
      List<double[]> doubts) {}

  /**
   * One coefficient's part.
   *
   * @param before NaN if the data determine only the shift
   */
  public record Term(int coefficient, double before, double shift, double stdError) {
    public double after() {
      return before + shift;
    }
  }
}
