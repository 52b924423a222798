package dev.betastream.state;

/**
 * Of a series' last record.
 *
 * @param routedAt when it passed the router, in epoch milliseconds
 * @param partition its input partition
 * @param probation how many more records must keep to that partition before the series is taken to
 * @param isSilent whether an alert has said that no record has come since
 */
public record StoredLastRecord(long routedAt, int partition, int probation, boolean isSilent) {

  void write(StateWriter out) {
    out.writeLong(routedAt);
    out.writeLong(partition);
    out.writeLong(probation);
    out.writeBoolean(isSilent);
  }

  static StoredLastRecord read(StateReader in) {
    return new StoredLastRecord(in.readLong(), in.readInt(), in.readInt(), in.readBoolean());
  }
}
