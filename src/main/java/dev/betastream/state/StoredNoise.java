package dev.betastream.state;

/**
 * The running means of squared errors that give the noise variance.
 *
 * @param guess the noise that the filter runs with, or NaN if that follows from the model
 * @param clustering the two sums of a regression of each squared error on the recent ones
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredNoise(
    double guess, long rows, double longRun, double recent, float[] clustering) {

  void write(StateWriter out) {
    out.writeBoolean(!Double.isNaN(guess));
    if (!Double.isNaN(guess)) {
      out.writeDouble(guess);
    }
    out.writeLong(rows);
    out.writeDouble(longRun);
    out.writeDouble(recent);
    out.writeFloats(clustering);
  }

  static StoredNoise read(StateReader in) {
    return read(in, in.readBoolean());
  }

  static StoredNoise read(StateReader in, boolean hasGuess) {
    return new StoredNoise(
        hasGuess ? in.readDouble() : Double.NaN,
        in.readLong(),
        in.readDouble(),
        in.readDouble(),
        in.readFloats(2));
  }
}
