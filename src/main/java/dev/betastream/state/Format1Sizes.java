package dev.betastream.state;

import java.util.List;
import java.util.function.Function;

/**
 * The sizes that format 1 did not store, and took from the model.
 *
 * @param pastValues for each numeric field, how many of its past values are kept
 * @param filter gives the filter's sizes once these factor levels have been met
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Format1Sizes(
    int[] pastValues, int factors, Function<List<StoredLevel>, Filter> filter) {
  /**
   * One filter's sizes.
   *
   * @param shape a fingerprint of the coefficients' names and the orders of their dynamics
   * @param learning a fingerprint of which numbers are free parameters
   */
  public record Filter(
      long shape, int states, int coefficients, int freeParameters, int learning) {}
}
