package dev.betastream.state;

/** The regressor values that have been given for a future slot. */
public record StoredPlan(long slot, StoredValues values) {

  void write(StateWriter out) {
    out.writeLong(slot);
    values.write(out);
  }

  static StoredPlan read(StateReader in) {
    return new StoredPlan(in.readLong(), StoredValues.read(in));
  }
}
