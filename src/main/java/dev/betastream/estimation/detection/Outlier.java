package dev.betastream.estimation.detection;

import dev.betastream.model.time.Position;
import dev.betastream.state.StateReader;
import dev.betastream.state.StateWriter;

/**
 * A row that stood out.
 *
 * @param score in standard deviations, or for a regressor in multiples of its usual size
 * @param regressor the coefficient whose regressor is wild, or -1 if the response is
 * @param expected the prediction, or the regressor's usual size
 */
public record Outlier(
    Position position, double score, int regressor, double value, double expected) {

  void write(StateWriter out) {
    position.write(out);
    out.writeDoubles(new double[] {score, value, expected});
  }

  /** Only outliers in the response are ever stored. */
  static Outlier read(StateReader in) {
    return new Outlier(Position.read(in), in.readDouble(), -1, in.readDouble(), in.readDouble());
  }
}
