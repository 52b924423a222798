package dev.betastream.state;

/** An outlier whose alert waits for the next rows. */
public record StoredOutlier(StoredPosition position, double score, double value, double expected) {

  void write(StateWriter out) {
    position.write(out);
    out.writeDouble(score);
    out.writeDouble(value);
    out.writeDouble(expected);
  }

  static StoredOutlier read(StateReader in) {
    return new StoredOutlier(
        StoredPosition.read(in), in.readDouble(), in.readDouble(), in.readDouble());
  }
}
