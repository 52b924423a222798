package dev.betastream.model.time;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * Steps of calendar days or months. A record belongs to the one that contains it.
 *
 * @param count the days or months in a step
 * @param start the local time at which one of the slots begins
 * @param startSlot that slot
 */
record CalendarGrid(long count, ChronoUnit unit, ZoneId zone, LocalDateTime start, long startSlot)
    implements TimeGrid {

  static CalendarGrid of(TimeSpan step, ZoneId zone, @Nullable Long origin) {
    boolean isMonthly = step.months() > 0;
    // Weeks begin on Monday, and 1970 began on a Thursday.
    LocalDate first = LocalDate.EPOCH.minusDays(!isMonthly && step.days() % 7 == 0 ? 3 : 0);
    CalendarGrid usual =
        new CalendarGrid(
            isMonthly ? step.months() : step.days(),
            isMonthly ? ChronoUnit.MONTHS : ChronoUnit.DAYS,
            zone,
            first.atStartOfDay(),
            0);
    if (origin == null) {
      return usual;
    }
    LocalDateTime local = usual.local(origin);
    // Where the clocks skip midnight, a day begins at one.
    boolean beginsDay = local.toLocalDate().atStartOfDay(zone).toLocalDateTime().equals(local);
    return new CalendarGrid(
        usual.count,
        usual.unit,
        zone,
        beginsDay ? local.toLocalDate().atStartOfDay() : local,
        usual.slotContaining(origin));
  }

  @Override
  public long slotOf(long time) {
    return slotContaining(time);
  }

  @Override
  public long slotContaining(long time) {
    LocalDate date = local(time).toLocalDate();
    long units =
        unit == ChronoUnit.DAYS
            ? unit.between(start.toLocalDate(), date)
            : unit.between(YearMonth.from(start), YearMonth.from(date));
    long slot = startSlot + Math.floorDiv(units, count);
    while (timeOf(slot) > time) {
      slot--;
    }
    // A clock that goes back over midnight shows the day before again.
    return !zone.getRules().isFixedOffset() && timeOf(slot + 1) <= time ? slot + 1 : slot;
  }

  @Override
  public long timeOf(long slot) {
    return start.plus((slot - startSlot) * count, unit).atZone(zone).toInstant().toEpochMilli();
  }

  @Override
  public String signature() {
    return count
        + (unit == ChronoUnit.DAYS ? " days in " : " months in ")
        + zone.normalized().getId();
  }

  /** A slot by its year, month or date, whichever is enough; null if it begins within a day. */
  @Nullable String describe(long slot) {
    LocalDate date = local(timeOf(slot)).toLocalDate();
    if (!start.toLocalTime().equals(LocalTime.MIDNIGHT)) {
      return null;
    }
    if (unit == ChronoUnit.DAYS || start.getDayOfMonth() > 1) {
      return date.toString();
    }
    return count % 12 == 0 && date.getMonthValue() == 1
        ? Integer.toString(date.getYear())
        : YearMonth.from(date).toString();
  }

  private LocalDateTime local(long time) {
    return LocalDateTime.ofInstant(Instant.ofEpochMilli(time), zone);
  }
}
