package dev.betastream.model.time;

import java.time.DayOfWeek;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** The days of the week as models and results spell them. */
public final class Weekdays {
  private static final List<String> LABELS =
      List.of("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun");

  private Weekdays() {}

  public static String label(DayOfWeek day) {
    return LABELS.get(day.getValue() - 1);
  }

  /** By its English name or the first three letters of that, in any letter case. */
  public static Optional<DayOfWeek> named(String name) {
    return Arrays.stream(DayOfWeek.values())
        .filter(day -> name.equalsIgnoreCase(day.name()) || name.equalsIgnoreCase(label(day)))
        .findFirst();
  }

  /** As time.days lists them. */
  public static String listed(Set<DayOfWeek> days) {
    return days.stream()
        .sorted()
        .map(day -> label(day).toLowerCase(Locale.ROOT))
        .toList()
        .toString();
  }
}
