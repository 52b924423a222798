package dev.betastream.state;

/**
 * A unit's place among the others.
 *
 * @param weightKey its group under random effects
 * @param residuals its latest ones, for the panel's alerts
 * @param among in SUR, the number of units that share the rate of false alerts
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredUnitWatch(double weightKey, float[] residuals, int among) {
  void write(StateWriter out) {
    out.writeDouble(weightKey);
    out.writeLong(residuals.length);
    out.writeFloats(residuals);
    out.writeLong(among);
  }

  static StoredUnitWatch read(StateReader in) {
    return new StoredUnitWatch(in.readDouble(), in.readFloats(in.readLong()), in.readInt());
  }
}
