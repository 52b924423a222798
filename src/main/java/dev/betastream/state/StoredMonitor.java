package dev.betastream.state;

/**
 * A monitor's counts of rows, and the unit that it measures errors in.
 *
 * @param sinceJump the rows since a jump was followed, or -1; likewise since an alert
 */
public record StoredMonitor(
    long rows, boolean hasStarted, long sinceJump, long sinceAlert, double unit) {

  void write(StateWriter out) {
    out.writeLong(rows);
    out.writeBoolean(hasStarted);
    out.writeLong(sinceJump);
    out.writeLong(sinceAlert);
    out.writeDouble(unit);
  }

  static StoredMonitor read(StateReader in) {
    return new StoredMonitor(
        in.readLong(), in.readBoolean(), in.readLong(), in.readLong(), in.readDouble());
  }
}
