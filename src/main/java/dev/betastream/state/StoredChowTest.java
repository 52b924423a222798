package dev.betastream.state;

/** The sums before a panel's latest period, and whether the test's episode is open. */
public record StoredChowTest(StoredSums past, boolean inEpisode) {

  void write(StateWriter out) {
    past.write(out);
    out.writeBoolean(inEpisode);
  }

  static StoredChowTest read(StateReader in) {
    return new StoredChowTest(StoredSums.read(in), in.readBoolean());
  }
}
