package dev.betastream.model.formula.terms;

import dev.betastream.model.limits.ModelException;
import dev.betastream.model.time.Timeline;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;

/**
 * When the step of a row begins and ends, or one some steps before it; after it if the lag is
 * negative.
 */
record StepTime(Timeline time, int lag) {
  static StepTime of(String function, Timeline time) {
    if (!time.hasInstants()) {
      throw new ModelException(
          function + "() follows from the date, so the model needs a time.field with dates");
    }
    return new StepTime(time, 0);
  }

  StepTime lagged(int steps) {
    if (time.grid() == null) {
      throw new ModelException("lag() or lead() of a term of the calendar needs a time.step");
    }
    return new StepTime(time, lag + steps);
  }

  LocalDateTime start(long slot) {
    return local(time.timeOf(slot - lag));
  }

  /** The last day of a step of several days, or else the day on which it begins. */
  LocalDate lastDay(long slot) {
    boolean isLong = time.step() != null && time.step().millis() >= Duration.ofDays(2).toMillis();
    return (isLong ? start(slot + 1).minusDays(1) : start(slot)).toLocalDate();
  }

  private LocalDateTime local(long millis) {
    return LocalDateTime.ofInstant(Instant.ofEpochMilli(millis), time.zone());
  }
}
