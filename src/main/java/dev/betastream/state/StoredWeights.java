package dev.betastream.state;

/**
 * The mean weight of so many rows, and a family's dispersion with the information that it rests on.
 */
public record StoredWeights(int rows, double mean, double dispersion, double information) {
  void write(StateWriter out) {
    out.writeLong(rows);
    out.writeDouble(mean);
    out.writeDouble(dispersion);
    out.writeDouble(information);
  }

  static StoredWeights read(StateReader in) {
    return new StoredWeights(in.readInt(), in.readDouble(), in.readDouble(), in.readDouble());
  }
}
