package dev.betastream.model.time;

import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * Steps that divide a day, and begin at the same readings of a zone's clock every day.
 *
 * <p>The steps are even in a time that jumps with the clock, but only by what is left after whole
 * steps. So an hour that comes twice is two steps of an hour, and one step of six hours grows to
 * seven.
 */
record ClockGrid(EvenGrid even, ZoneClock clock) implements TimeGrid {

  static TimeGrid of(long length, ZoneId zone, @Nullable Long origin) {
    ZoneClock clock = new ZoneClock(zone);
    EvenGrid even =
        EvenGrid.of(length, origin == null ? -clock.standard() : origin + clock.saving(origin));
    return clock.isFixed() ? even : new ClockGrid(even, clock);
  }

  @Override
  public long slotContaining(long time) {
    long slot = even.slotContaining(time + jump(time));
    // Only beside a change of the clock does this need correcting.
    while (timeOf(slot) > time) {
      slot--;
    }
    while (timeOf(slot + 1) <= time) {
      slot++;
    }
    return slot;
  }

  /**
   * As in java.time, a reading that comes twice is the earlier, and one that is skipped is put off.
   */
  @Override
  public long timeOf(long slot) {
    long reading = even.timeOf(slot);
    long before = jump(reading - even.length());
    long after = jump(reading + even.length());
    return before == after || jump(reading - before) == before || jump(reading - after) != after
        ? reading - before
        : reading - after;
  }

  @Override
  public String signature() {
    return even.signature();
  }

  /** A saving less whole steps: above minus half a step, and at most half. */
  static long remainder(long saving, long length) {
    return -EvenGrid.of(length, -saving).phase();
  }

  private long jump(long time) {
    return remainder(clock.saving(time), even.length());
  }
}
