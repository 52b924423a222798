package dev.betastream.io.text;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** A date and time as a text gives it, with a zone if it names one. */
record WrittenTime(LocalDateTime local, @Nullable ZoneId zone) {
  static WrittenTime of(LocalDate date) {
    return new WrittenTime(date.atStartOfDay(), null);
  }
}
