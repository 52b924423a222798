package dev.betastream.model.time;

import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * Cuts time into slots, which are numbered from 1970 or from index 0 and are the same for every
 * series. A series' steps count its slots from its first record. Times are epoch milliseconds or
 * index values.
 *
 * <p>An origin or a zone moves the slots by less than a step, so that a record at the start of a
 * step has the number that it would have without them. Stored series therefore carry on.
 */
public sealed interface TimeGrid permits EvenGrid, ClockGrid, CalendarGrid, WorkingDayGrid {
  /** The last slot that begins at or before this time. */
  long slotContaining(long time);

  long timeOf(long slot);

  /** What fixes the meaning of a slot's number, for the fingerprint of stored state. */
  String signature();

  /** The slot of a record with this time: the nearest, unless steps are calendar periods. */
  default long slotOf(long time) {
    long slot = slotContaining(time);
    return time - timeOf(slot) < timeOf(slot + 1) - time ? slot : slot + 1;
  }

  /**
   * False for a time whose step, by {@link #slotOf} or else {@link #slotContaining}, is left out.
   */
  default boolean covers(long time, boolean byNearest) {
    return true;
  }

  /** The steps from 1970 to a slot, as if no day were left out. */
  default long unbroken(long slot) {
    return slot;
  }

  /** Steps of a length in a zone, one of which begins at the origin if there is one. */
  static TimeGrid of(TimeSpan step, ZoneId zone, @Nullable Long origin) {
    if (step.months() > 0 || step.days() > 0) {
      return CalendarGrid.of(step, zone, origin);
    }
    return step.dividesDay()
        ? ClockGrid.of(step.millis(), zone, origin)
        : EvenGrid.of(step.millis(), origin == null ? 0 : origin);
  }
}
