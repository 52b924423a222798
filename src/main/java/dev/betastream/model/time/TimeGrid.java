package dev.betastream.model.time;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;

/**
 * Cuts time into slots, which are numbered from 1970 or from index 0 and are the same for every
 * series. A series' steps count its slots from its first record. Times are epoch milliseconds or
 * index values.
 */
public sealed interface TimeGrid {
  long slotOf(long time);

  long timeOf(long slot);

  /** The last slot that begins at or before this time. */
  default long slotContaining(long time) {
    long slot = slotOf(time);
    return timeOf(slot) > time ? slot - 1 : slot;
  }

  /** What fixes the meaning of a slot's number, for the fingerprint of stored state. */
  String signature();

  static TimeGrid of(TimeSpan step, ZoneId zone) {
    if (step.months() > 0) {
      return new Months(step.months(), zone);
    }
    return step.days() > 0 ? new Days(step.days(), zone) : new Even(step.millis());
  }

  /** Slots of one length; a time goes to the nearest. */
  record Even(long length) implements TimeGrid {
    @Override
    public long slotOf(long time) {
      return Math.floorDiv(time + length / 2, length);
    }

    @Override
    public long timeOf(long slot) {
      return slot * length;
    }

    @Override
    public String signature() {
      return "every " + length;
    }
  }

  /** Calendar days; whole weeks begin on Monday. */
  record Days(long count, ZoneId zone) implements TimeGrid {
    @Override
    public long slotOf(long time) {
      long day = LocalDate.ofInstant(Instant.ofEpochMilli(time), zone).toEpochDay();
      return Math.floorDiv(day - firstDay(), count);
    }

    @Override
    public long timeOf(long slot) {
      return startOf(LocalDate.ofEpochDay(slot * count + firstDay()), zone);
    }

    @Override
    public String signature() {
      return count + " days in " + zone.normalized().getId();
    }

    /** 1970 began on a Thursday. */
    private long firstDay() {
      return count % 7 == 0 ? -3 : 0;
    }
  }

  /** Calendar months. */
  record Months(long count, ZoneId zone) implements TimeGrid {
    @Override
    public long slotOf(long time) {
      LocalDate date = LocalDate.ofInstant(Instant.ofEpochMilli(time), zone);
      return Math.floorDiv(12L * (date.getYear() - 1970) + date.getMonthValue() - 1, count);
    }

    @Override
    public long timeOf(long slot) {
      return startOf(LocalDate.EPOCH.plusMonths(slot * count), zone);
    }

    @Override
    public String signature() {
      return count + " months in " + zone.normalized().getId();
    }
  }

  private static long startOf(LocalDate date, ZoneId zone) {
    return date.atStartOfDay(zone).toInstant().toEpochMilli();
  }
}
