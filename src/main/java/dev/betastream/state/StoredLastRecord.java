package dev.betastream.state;

/** When a series' last record passed the router, in epoch milliseconds, and its input partition. */
public record StoredLastRecord(long routedAt, int partition) {

  void write(StateWriter out) {
    out.writeLong(routedAt);
    out.writeLong(partition);
  }

  static StoredLastRecord read(StateReader in) {
    return new StoredLastRecord(in.readLong(), in.readInt());
  }
}
