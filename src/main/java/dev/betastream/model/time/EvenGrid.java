package dev.betastream.model.time;

/**
 * Slots of one length.
 *
 * @param phase when slot zero begins, which is within half a step of zero
 */
public record EvenGrid(long length, long phase) implements TimeGrid {
  public static EvenGrid of(long length, long origin) {
    return new EvenGrid(length, Math.floorMod(origin + length / 2, length) - length / 2);
  }

  @Override
  public long slotContaining(long time) {
    return Math.floorDiv(time - phase, length);
  }

  @Override
  public long timeOf(long slot) {
    return slot * length + phase;
  }

  @Override
  public String signature() {
    return "every " + length;
  }
}
