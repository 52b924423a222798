package dev.betastream.state;

/**
 * The response's resolution, and the regression that says how the noise differs from row to row.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredNoiseShape(
    double lastResponse,
    int sinceTie,
    double[] departures,
    int rows,
    double[] ofErrors,
    double[] ofPredictions,
    float[] slopes) {

  void write(StateWriter out) {
    out.writeDouble(lastResponse);
    out.writeLong(sinceTie);
    out.writeShortened(departures);
    out.writeLong(rows);
    out.writeShortened(ofErrors);
    out.writeShortened(ofPredictions);
    out.writeLong(slopes.length);
    out.writeFloats(slopes);
  }

  static StoredNoiseShape read(StateReader in) {
    return new StoredNoiseShape(
        in.readDouble(),
        in.readInt(),
        in.readShortened(),
        in.readInt(),
        in.readShortened(),
        in.readShortened(),
        in.readFloats(in.readLong()));
  }

  /** Version 1 had one slope for each regressor, and none on its size. */
  StoredNoiseShape fromVersion1() {
    float[] both = new float[Math.max(0, 2 * slopes.length - 1)];
    for (int i = 0; i < slopes.length; i++) {
      both[Math.max(0, 2 * i - 1)] = slopes[i];
    }
    return new StoredNoiseShape(
        lastResponse, sinceTie, departures, rows, ofErrors, ofPredictions, both);
  }
}
