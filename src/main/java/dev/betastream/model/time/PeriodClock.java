package dev.betastream.model.time;

import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.temporal.ChronoField;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Counts time for a period that is given as a length of time. One in days or weeks follows the
 * zone's clock, so that a daily cycle keeps its hours through daylight saving.
 */
public final class PeriodClock {
  private final Timeline time;
  private final @Nullable ZoneClock clock;
  private final long stepMillis;

  public PeriodClock(Timeline time, TimeSpan period) {
    this.time = time;
    TimeSpan step = time.step();
    stepMillis = step == null ? 1 : step.millis();
    ZoneClock zone = new ZoneClock(time.zone());
    boolean isCalendar = step != null && (step.days() > 0 || step.months() > 0);
    clock = period.followsClock() && !isCalendar && !zone.isFixed() ? zone : null;
  }

  /** The steps from 1970 to a slot, on all days; milliseconds for a model without steps. */
  public double elapsed(long slot) {
    return (double) (time.grid() == null ? slot : time.grid().unbroken(slot)) + saved(slot);
  }

  /** A slot's place in a cycle that has only the steps of the model's days. */
  public long place(long slot) {
    if (time.days().size() == 7) {
      return slot + Math.round(saved(slot));
    }
    // A change of the clock on a day that is left out moves no slot, so the count is by the day.
    long perDay = Duration.ofDays(1).toMillis() / stepMillis;
    LocalDateTime local =
        LocalDateTime.ofInstant(Instant.ofEpochMilli(time.timeOf(slot)), time.zone());
    long week = Math.floorDiv(local.toLocalDate().with(DayOfWeek.MONDAY).toEpochDay(), 7);
    long day =
        time.days().stream().filter(each -> each.compareTo(local.getDayOfWeek()) < 0).count();
    return (week * time.days().size() + day) * perDay
        + local.getLong(ChronoField.MILLI_OF_DAY) / stepMillis;
  }

  /**
   * The steps that the clock is ahead of standard time, beyond what the grid has followed itself.
   */
  private double saved(long slot) {
    if (clock == null) {
      return 0;
    }
    long saving = clock.saving(time.timeOf(slot));
    long followed =
        time.step() != null && time.step().dividesDay()
            ? ClockGrid.remainder(saving, stepMillis)
            : 0;
    return (double) (saving - followed) / (double) stepMillis;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PeriodClock same
        && time.equals(same.time)
        && Objects.equals(clock, same.clock);
  }

  @Override
  public int hashCode() {
    return time.hashCode();
  }
}
