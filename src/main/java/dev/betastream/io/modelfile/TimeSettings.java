package dev.betastream.io.modelfile;

import dev.betastream.io.text.TimeParser;
import dev.betastream.model.Model;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.TimeGrid;
import dev.betastream.model.time.TimeSpan;
import dev.betastream.model.time.Timeline;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.TreeSet;

/** Reads the {@code time} section of a model file. */
final class TimeSettings {
  private TimeSettings() {}

  static Timeline read(Setting section) {
    if (!section.isSet()) {
      return Timeline.NONE;
    }
    section.allowing("field", "step", "format", "zone", "grace", "idle", "max-ahead");
    List<String> fields = section.get("field").texts();
    if (fields.isEmpty()) {
      throw section.get("field").error("this must be given");
    }
    String format = section.get("format").text("auto");
    if (fields.contains(Model.TIMESTAMP) && (fields.size() > 1 || format.equals("index"))) {
      throw section
          .get("field")
          .error("$timestamp is a whole time, so it goes with no other field and no index");
    }
    ZoneId zone = zone(section.get("zone"));
    Setting stepSetting = section.get("step");
    TimeSpan step = null;
    TimeGrid grid = null;
    if (stepSetting.isSet() && format.equals("index")) {
      grid = new TimeGrid.Even(stepSetting.whole(1, 1, Integer.MAX_VALUE));
    } else if (stepSetting.isSet()) {
      step = span(stepSetting, "; a plain number goes with format: index");
      if (step.amount() == 0) {
        throw stepSetting.error("a step must be longer than zero");
      }
      grid = TimeGrid.of(step, zone);
    }
    Setting graceSetting = section.get("grace");
    boolean byIndex = format.equals("index");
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
    Timeline time =
        new Timeline(
            fields,
            format,
            zone,
            grid,
            step,
            ahead.isSet() ? span(ahead, "") : Timeline.NONE.maxAhead(),
            grace,
            idle);
    try {
      TimeParser.checkFormat(format);
    } catch (IllegalArgumentException e) {
      throw section
          .get("format")
          .error(
              UserText.quoted(format)
                  + " is not auto, year, index, epoch-s, epoch-ms or a usable Java pattern: "
                  + e.getMessage());
    }
    return time;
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
