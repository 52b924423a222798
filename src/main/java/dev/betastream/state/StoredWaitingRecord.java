package dev.betastream.state;

import org.jspecify.annotations.Nullable;

/** A record that waits for its turn, with its origin and bytes in case it is rejected later. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredWaitingRecord(
    long time,
    @Nullable String member,
    StoredValues values,
    String source,
    int partition,
    long offset,
    byte @Nullable [] original) {

  void write(StateWriter out) {
    out.writeLong(time);
    out.writeString(member);
    values.write(out);
    out.writeString(source);
    out.writeLong(partition);
    out.writeLong(offset);
    out.writeBytes(original);
  }

  static StoredWaitingRecord read(StateReader in) {
    return new StoredWaitingRecord(
        in.readLong(),
        in.readNullableString(),
        StoredValues.read(in),
        in.readString(),
        in.readInt(),
        in.readLong(),
        in.readBytes());
  }
}
