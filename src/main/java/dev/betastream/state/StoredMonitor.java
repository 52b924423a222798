package dev.betastream.state;

/**
 * A monitor's counts of rows, and the baseline of errors that it compares new ones with.
 *
 * @param startUpRows -1 once the start-up is over
 */
public record StoredMonitor(
    int startUpRows,
    long sinceChange,
    boolean hasChanged,
    float rows,
    float squares,
    float fourthPowers,
    float products,
    float last,
    float filterShare,
    float caution,
    float correlation,
    float allowance,
    float heaviness,
    double unit) {

  void write(StateWriter out) {
    out.writeLong(startUpRows);
    out.writeLong(sinceChange);
    out.writeBoolean(hasChanged);
    out.writeFloat(rows);
    out.writeFloat(squares);
    out.writeFloat(fourthPowers);
    out.writeFloat(products);
    out.writeFloat(last);
    out.writeFloat(filterShare);
    out.writeFloat(caution);
    out.writeFloat(correlation);
    out.writeFloat(allowance);
    out.writeFloat(heaviness);
    out.writeDouble(unit);
  }

  static StoredMonitor read(StateReader in) {
    return new StoredMonitor(
        in.readInt(),
        in.readLong(),
        in.readBoolean(),
        in.readFloat(),
        in.readFloat(),
        in.readFloat(),
        in.readFloat(),
        in.readFloat(),
        in.readFloat(),
        in.readFloat(),
        in.readFloat(),
        in.readFloat(),
        in.readFloat(),
        in.readDouble());
  }
}
