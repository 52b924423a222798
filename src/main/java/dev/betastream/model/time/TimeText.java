package dev.betastream.model.time;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;

/** A time as a model file would give it. */
public final class TimeText {
  private TimeText() {}

  /** An index, a date, or a local date and time. */
  public static String of(Timeline timeline, long time) {
    if (!timeline.hasInstants()) {
      return Long.toString(time);
    }
    LocalDateTime local = LocalDateTime.ofInstant(Instant.ofEpochMilli(time), timeline.zone());
    return (local.toLocalTime().equals(LocalTime.MIDNIGHT) ? local.toLocalDate() : local)
        .toString();
  }
}
