package dev.betastream.state;

import java.util.List;
import java.util.function.Function;

/**
 * The running totals of one open step of a roll-up, with the place of its last record.
 *
 * @param weights for each field, how many values it has had, or the time of the one that is last
 * @param fingerprints of its records, if repeats are rejected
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
    long offset,
    List<Long> fingerprints) {

  void write(StateWriter out) {
    out.writeLong(slot);
    out.writeLong(records);
    out.writeLong(latestTime);
    values.write(out);
    out.writeVector(weights);
    out.writeString(source);
    out.writeLong(partition);
    out.writeLong(offset);
    out.writeList(fingerprints, (hash, each) -> each.writeFixedLong(hash));
  }

  static StoredStepTotals read(StateReader in) {
    return read(in, rest -> rest.readList(StateReader::readFixedLong));
  }

  static StoredStepTotals readVersion1(StateReader in) {
    return read(in, rest -> List.of());
  }

  private static StoredStepTotals read(
      StateReader in, Function<StateReader, List<Long>> fingerprints) {
    return new StoredStepTotals(
        in.readLong(),
        in.readLong(),
        in.readLong(),
        StoredValues.read(in),
        in.readVector(),
        in.readString(),
        in.readInt(),
        in.readLong(),
        fingerprints.apply(in));
  }
}
