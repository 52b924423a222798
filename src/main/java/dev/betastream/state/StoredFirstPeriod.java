package dev.betastream.state;

/** The period that a panel's time effects are counted from: its step, its rows and their mean. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredFirstPeriod(long step, int size, double[] mean) {
  void write(StateWriter out) {
    out.writeLong(step);
    out.writeLong(size);
    out.writeVector(mean);
  }

  static StoredFirstPeriod read(StateReader in) {
    return new StoredFirstPeriod(in.readLong(), in.readInt(), in.readVector());
  }
}
