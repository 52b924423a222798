package dev.betastream.state;

/** One detector's running sums and past peaks, under its number and the version of their order. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredDetector(int number, int version, double[] numbers) {

  void write(StateWriter out) {
    out.writeLong(number);
    out.writeLong(version);
    out.writeShortened(numbers);
  }

  static StoredDetector read(StateReader in) {
    return new StoredDetector(in.readInt(), in.readInt(), in.readShortened());
  }
}
