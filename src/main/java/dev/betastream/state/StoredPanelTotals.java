package dev.betastream.state;

/** A panel's counts, the sums of all its rows, and the sums of their changes between periods. */
public record StoredPanelTotals(
    int units,
    long observations,
    long lastStep,
    double noiseInChanges,
    StoredSums all,
    StoredSums changes) {

  void write(StateWriter out) {
    out.writeLong(units);
    out.writeLong(observations);
    out.writeLong(lastStep);
    out.writeDouble(noiseInChanges);
    all.write(out);
    changes.write(out);
  }

  static StoredPanelTotals read(StateReader in) {
    return new StoredPanelTotals(
        in.readInt(),
        in.readLong(),
        in.readLong(),
        in.readDouble(),
        StoredSums.read(in),
        StoredSums.read(in));
  }
}
