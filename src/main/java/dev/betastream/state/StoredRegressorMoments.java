package dev.betastream.state;

/** Each regressor's mean, variance and Σ d⁴ / Σ d², over so many rows. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredRegressorMoments(
    int rows, double[] means, double[] variances, double[] excursions) {

  void write(StateWriter out) {
    out.writeLong(rows);
    out.writeShortened(means);
    out.writeShortened(variances);
    out.writeShortened(excursions);
  }

  static StoredRegressorMoments read(StateReader in) {
    return new StoredRegressorMoments(
        in.readInt(), in.readShortened(), in.readShortened(), in.readShortened());
  }
}
