package dev.betastream.state;

/** Stands for a value that is stored in so many pieces, with a checksum of the whole. */
public record StoredPieces(int count, long checksum) {
  void write(StateWriter out) {
    out.writeLong(count);
    out.writeLong(checksum);
  }

  static StoredPieces read(StateReader in) {
    return new StoredPieces(in.readInt(), in.readLong());
  }
}
