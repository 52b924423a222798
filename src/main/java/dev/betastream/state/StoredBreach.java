package dev.betastream.state;

/** A rule on a coefficient's level that the series is in breach of. */
public record StoredBreach(String coefficient, boolean above, double bound) {

  void write(StateWriter out) {
    out.writeString(coefficient);
    out.writeBoolean(above);
    out.writeDouble(bound);
  }

  static StoredBreach read(StateReader in) {
    return new StoredBreach(in.readString(), in.readBoolean(), in.readDouble());
  }
}
