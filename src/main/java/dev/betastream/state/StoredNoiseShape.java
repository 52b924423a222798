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
}
