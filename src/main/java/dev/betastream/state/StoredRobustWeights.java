package dev.betastream.state;

/**
 * The recent outliers: their run and rate, and the run of rows left out for an extreme regressor.
 */
public record StoredRobustWeights(int run, float rate, int leftOut) {

  void write(StateWriter out) {
    out.writeLong(run);
    out.writeFloat(rate);
    out.writeLong(leftOut);
  }

  static StoredRobustWeights read(StateReader in) {
    return new StoredRobustWeights(in.readInt(), in.readFloat(), in.readInt());
  }
}
