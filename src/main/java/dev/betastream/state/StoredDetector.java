package dev.betastream.state;

/** One detector's running sums and past peaks, under its name and the version of their order. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredDetector(String name, int version, double[] numbers) {

  void write(StateWriter out) {
    out.writeString(name);
    out.writeLong(version);
    out.writeShortened(numbers);
  }

  static StoredDetector read(StateReader in) {
    return new StoredDetector(in.readString(), in.readInt(), in.readShortened());
  }
}
