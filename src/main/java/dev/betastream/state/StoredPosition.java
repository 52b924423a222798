package dev.betastream.state;

/** A step's number in its series, and its slot on the timeline. */
public record StoredPosition(long step, long slot) {

  void write(StateWriter out) {
    out.writeLong(step);
    out.writeLong(slot);
  }

  static StoredPosition read(StateReader in) {
    return new StoredPosition(in.readLong(), in.readLong());
  }
}
