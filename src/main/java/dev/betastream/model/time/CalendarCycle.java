package dev.betastream.model.time;

import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.IsoFields;
import java.util.Optional;

/** A month or a year as the period of a season, whose steps keep their places by the calendar. */
public enum CalendarCycle {
  DAY_OF_MONTH(31),
  DAY_OF_YEAR(366),
  WEEK_OF_YEAR(53);

  /** Days are numbered as in a leap year, so that a date has the same place in every year. */
  private static final int LEAP_YEAR = 2000;

  /** The most steps that a period has. */
  public final int slots;

  CalendarCycle(int slots) {
    this.slots = slots;
  }

  public static Optional<CalendarCycle> of(TimeSpan period, TimeSpan step) {
    if (period.months() == 1 && step.days() == 1) {
      return Optional.of(DAY_OF_MONTH);
    }
    boolean isYear = period.months() == 12;
    return isYear && step.days() == 1
        ? Optional.of(DAY_OF_YEAR)
        : isYear && step.days() == 7 ? Optional.of(WEEK_OF_YEAR) : Optional.empty();
  }

  /** A step's place in its period, from zero. */
  public long place(Timeline time, long slot) {
    LocalDate day = LocalDate.ofInstant(Instant.ofEpochMilli(time.timeOf(slot)), time.zone());
    return switch (this) {
      case DAY_OF_MONTH -> day.getDayOfMonth() - 1L;
      case DAY_OF_YEAR -> day.withYear(LEAP_YEAR).getDayOfYear() - 1L;
      case WEEK_OF_YEAR -> day.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR) - 1L;
    };
  }
}
