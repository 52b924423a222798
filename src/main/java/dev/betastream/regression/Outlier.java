package dev.betastream.regression;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;

/**
 * A row that stood out.
 *
 * @param score in standard deviations, or for a regressor in multiples of its usual size
 * @param regressor the coefficient whose regressor is wild, or -1 if the response is
 * @param expected the prediction, or the regressor's usual size
 */
record Outlier(Position position, double score, int regressor, double value, double expected) {

  void write(StateWriter out) {
    position.write(out);
    out.numbers(new double[] {score, value, expected});
  }

  /** Only outliers in the response are ever stored. */
  static Outlier read(StateReader in) {
    return new Outlier(Position.read(in), in.number(), -1, in.number(), in.number());
  }
}
