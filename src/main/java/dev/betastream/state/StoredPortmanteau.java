package dev.betastream.state;

/** The fading sums of a network's running portmanteau test, and whether its episode is open. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredPortmanteau(float[] sums, float[] squares, long steps, boolean inEpisode) {

  void write(StateWriter out) {
    out.writeLong(sums.length);
    out.writeFloats(sums);
    out.writeFloats(squares);
    out.writeLong(steps);
    out.writeBoolean(inEpisode);
  }

  static StoredPortmanteau read(StateReader in) {
    return read(in, in.readCount());
  }

  static StoredPortmanteau read(StateReader in, int cells) {
    return new StoredPortmanteau(
        in.readFloats(cells), in.readFloats(cells), in.readLong(), in.readBoolean());
  }
}
