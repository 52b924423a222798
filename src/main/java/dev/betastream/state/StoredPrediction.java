package dev.betastream.state;

/** What the last estimate said of its row, which the filter does not keep. NaN is null. */
public record StoredPrediction(
    double observed, double predicted, double variance, double noise, double baseline) {

  void write(StateWriter out) {
    out.writeDouble(observed);
    out.writeDouble(predicted);
    out.writeDouble(variance);
    out.writeDouble(noise);
    out.writeDouble(baseline);
  }

  static StoredPrediction read(StateReader in) {
    return new StoredPrediction(
        in.readDouble(), in.readDouble(), in.readDouble(), in.readDouble(), in.readDouble());
  }

  /** It had no baseline. */
  static StoredPrediction readVersion1(StateReader in) {
    return new StoredPrediction(
        in.readDouble(), in.readDouble(), in.readDouble(), in.readDouble(), Double.NaN);
  }
}
