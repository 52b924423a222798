package dev.betastream.state;

import java.util.List;

/**
 * The inputs that a regression remembers.
 *
 * @param past for each field that has lags, its values from the current step backwards
 */
public record StoredLags(StoredPosition position, List<double[]> past, StoredValues latest) {

  void write(StateWriter out) {
    position.write(out);
    out.writeList(past, (values, each) -> each.writeVector(values));
    latest.write(out);
  }

  static StoredLags read(StateReader in) {
    return new StoredLags(
        StoredPosition.read(in), in.readList(StateReader::readVector), StoredValues.read(in));
  }
}
