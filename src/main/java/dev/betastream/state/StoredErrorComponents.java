package dev.betastream.state;

/** The sums of random effects: within, between periods and between units. */
public record StoredErrorComponents(
    StoredSums within, StoredSums periodMeans, StoredSums unitMeans) {

  void write(StateWriter out) {
    within.write(out);
    periodMeans.write(out);
    unitMeans.write(out);
  }

  static StoredErrorComponents read(StateReader in) {
    return new StoredErrorComponents(StoredSums.read(in), StoredSums.read(in), StoredSums.read(in));
  }
}
