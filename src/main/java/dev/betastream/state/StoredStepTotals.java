package dev.betastream.state;

/**
 * The running totals of one open step of a roll-up, with the place of its last record.
 *
 * @param weights for each field, how many values it has had, or the time of the one that is last
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredStepTotals(
    long slot,
    long records,
    long latestTime,
    StoredValues values,
    double[] weights,
    String source,
    int partition,
    long offset) {

  void write(StateWriter out) {
    out.writeLong(slot);
    out.writeLong(records);
    out.writeLong(latestTime);
    values.write(out);
    out.writeVector(weights);
    out.writeString(source);
    out.writeLong(partition);
    out.writeLong(offset);
  }

  static StoredStepTotals read(StateReader in) {
    return new StoredStepTotals(
        in.readLong(),
        in.readLong(),
        in.readLong(),
        StoredValues.read(in),
        in.readVector(),
        in.readString(),
        in.readInt(),
        in.readLong());
  }
}
