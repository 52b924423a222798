package dev.betastream.io.modelfile;

import dev.betastream.io.text.TimeParser;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.EvenGrid;
import dev.betastream.model.time.TimeGrid;
import dev.betastream.model.time.TimeSpan;
import dev.betastream.model.time.Timeline;
import dev.betastream.model.time.Weekdays;
import dev.betastream.model.time.WorkingDayGrid;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.ZoneId;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Reads the {@code time} section of a model file. */
final class TimeSettings {
  private TimeSettings() {}

  static Timeline read(Setting section) {
    if (!section.isSet()) {
      return Timeline.NONE;
    }
    section.allowing(
        "field", "step", "origin", "days", "format", "zone", "grace", "idle", "max-ahead");
    List<String> fields = section.get("field").texts();
    if (fields.isEmpty()) {
      throw section.get("field").error("this must be given");
    }
    String format = format(section.get("format"));
    boolean byIndex = format.equals("index");
    if (fields.contains(Timeline.TIMESTAMP) && (fields.size() > 1 || byIndex)) {
      throw section
          .get("field")
          .error("$timestamp is a whole time, so it goes with no other field and no index");
    }
    ZoneId zone = zone(section.get("zone"));
    Setting stepSetting = section.get("step");
    Long origin = origin(section, Timeline.reading(format, zone));
    TimeSpan step = null;
    TimeGrid grid = null;
    if (stepSetting.isSet() && byIndex) {
      grid = EvenGrid.of(stepSetting.whole(1, 1, Integer.MAX_VALUE), origin == null ? 0 : origin);
    } else if (stepSetting.isSet()) {
      step = span(stepSetting, "; a plain number goes with format: index");
      if (step.amount() == 0) {
        throw stepSetting.error("a step must be longer than zero");
      }
      grid = TimeGrid.of(step, zone, origin);
    }
    Setting days = section.get("days");
    if (days.isSet()) {
      if (grid == null || step == null || !step.dividesDay()) {
        throw days.error("days can be left out only where time.step is 1d or divides a day");
      }
      grid = days(days).size() == 7 ? grid : new WorkingDayGrid(grid, step, zone, days(days));
    }
    Setting graceSetting = section.get("grace");
    TimeSpan grace =
        byIndex || graceSetting.text("0").equals("0")
            ? new TimeSpan(graceSetting.whole(0, 0, Integer.MAX_VALUE), TimeSpan.Unit.MILLISECOND)
            : span(graceSetting, "");
    long usualIdle =
        Math.max(
            Timeline.NONE.idle().toMillis(),
            byIndex ? 0 : grace.millis() + (step == null ? 0 : step.millis()));
    Duration idle =
        Duration.ofMillis(
            section.get("idle").isAuto() ? usualIdle : span(section.get("idle"), "").millis());
    Setting ahead = section.get("max-ahead");
    return new Timeline(
        fields,
        format,
        zone,
        grid,
        step,
        ahead.isSet() ? span(ahead, "") : Timeline.NONE.maxAhead(),
        grace,
        idle);
  }

  private static String format(Setting setting) {
    String format = setting.text("auto");
    try {
      TimeParser.checkFormat(format);
      return format;
    } catch (IllegalArgumentException e) {
      throw setting.error(
          UserText.quoted(format)
              + " is not "
              + String.join(", ", TimeParser.NAMED_FORMATS)
              + " or a usable Java pattern: "
              + e.getMessage());
    }
  }

  private static @Nullable Long origin(Setting section, Timeline time) {
    Setting origin = section.get("origin");
    if (!origin.isSet()) {
      return null;
    }
    if (!section.get("step").isSet()) {
      throw origin.error("this says when steps begin, so the model needs time.step");
    }
    try {
      return new TimeParser(time).slotOf(origin.text());
    } catch (DateTimeException e) {
      throw origin.error(UserText.quoted(origin.text()) + " " + e.getMessage());
    }
  }

  private static Set<DayOfWeek> days(Setting list) {
    Set<DayOfWeek> days = EnumSet.noneOf(DayOfWeek.class);
    for (Setting item : list.items()) {
      days.add(
          Weekdays.named(item.text())
              .orElseThrow(
                  () ->
                      item.error(
                          UserText.quoted(item.text())
                              + " is not a day; list them as in [mon, tue, wed, thu, fri]")));
    }
    if (days.isEmpty()) {
      throw list.error("name at least one day");
    }
    return days;
  }

  static Duration duration(Setting setting, Duration fallback) {
    return setting.isSet() ? Duration.ofMillis(span(setting, "").millis()) : fallback;
  }

  static TimeSpan span(Setting setting, String hint) {
    return TimeSpan.parse(setting.text())
        .orElseThrow(
            () ->
                setting.error(
                    UserText.quoted(setting.text())
                        + " is not a length of time such as 250ms, 1s, 1m, 1h, 1d, 1w, 1mo or 1y"
                        + hint));
  }

  private static ZoneId zone(Setting setting) {
    try {
      return ZoneId.of(setting.text("UTC"));
    } catch (DateTimeException e) {
      throw setting.error(
          "unknown time zone "
              + UserText.quoted(setting.text())
              + UserText.suggestion(setting.text(), new TreeSet<>(ZoneId.getAvailableZoneIds())));
    }
  }
}
