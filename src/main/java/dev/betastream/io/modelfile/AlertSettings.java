package dev.betastream.io.modelfile;

import dev.betastream.model.AlertKind;
import dev.betastream.model.AlertRules;
import dev.betastream.model.time.TimeSpan;
import dev.betastream.model.time.Timeline;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads {@code alerts}. */
final class AlertSettings {
  private AlertSettings() {}

  static AlertRules read(Setting section, ParameterSettings parameters, Timeline time) {
    if (section.isSingle()) {
      return section.flag(true) ? AlertRules.USUAL : AlertRules.USUAL.turnedOff();
    }
    section.allowing("false-alarm-every", "levels", "kinds", "min-change", "quiet", "silent-after");
    Setting setting = section.get("false-alarm-every");
    double every = setting.isSet() ? setting.number() : AlertRules.USUAL.falseAlarmEvery();
    if (every < 100 || every > 1e15) {
      throw setting.error(
          "a number of records from 100 to 1e15 is expected; 'alerts: false' turns alerts off");
    }
    List<AlertRules.Level> levels = new ArrayList<>();
    section
        .get("levels")
        .entries()
        .forEach((key, rule) -> levels.addAll(levels(parameters.coefficient(key, rule), rule)));
    Map<String, Double> minChange = new HashMap<>();
    section
        .get("min-change")
        .entries()
        .forEach((key, least) -> minChange.put(parameters.coefficient(key, least), size(least)));
    Set<AlertKind> kinds = kinds(section.get("kinds"));
    if (!levels.isEmpty()
        && !kinds.contains(AlertKind.LEVEL_BREACH)
        && !kinds.contains(AlertKind.LEVEL_RECOVERY)) {
      throw section.get("kinds").error("the rules in levels would never be told; add level-breach");
    }
    Setting silent = section.get("silent-after");
    TimeSpan silentAfter = silent.isSet() ? TimeSettings.span(silent, "") : null;
    if (silentAfter != null
        && (silentAfter.millis() < 1000 || !kinds.contains(AlertKind.SILENCE))) {
      throw silent.error("it must be 1s or more, and any list of kinds must have silence");
    }
    return new AlertRules(
        true, every, levels, kinds, minChange, quiet(section.get("quiet"), time), silentAfter);
  }

  private static Set<AlertKind> kinds(Setting list) {
    if (!list.isSet()) {
      return AlertRules.USUAL.kinds();
    }
    if (list.items().isEmpty()) {
      throw list.error("name at least one kind; 'alerts: false' turns alerts off");
    }
    return list.items().stream()
        .map(item -> item.choice(AlertKind.OUTLIER, List.of(AlertKind.values())))
        .flatMap(
            kind ->
                kind == AlertKind.SILENCE
                    ? Stream.of(kind, AlertKind.SILENCE_ENDED)
                    : Stream.of(kind))
        .collect(Collectors.toUnmodifiableSet());
  }

  private static double size(Setting least) {
    if (least.number() < 0) {
      throw least.error("the size of a change is expected, which is never negative");
    }
    return least.number();
  }

  private static AlertRules.@Nullable Quiet quiet(Setting setting, Timeline time) {
    if (!setting.isSet()) {
      return null;
    }
    if (setting.text().matches("\\d{1,9}")) {
      return new AlertRules.Quiet(null, Long.parseLong(setting.text()));
    }
    TimeSpan span =
        TimeSpan.parse(setting.text())
            .orElseThrow(
                () ->
                    setting.error(
                        "a length of time such as 6h, or a number of steps, is expected"));
    if (!time.hasInstants()) {
      throw setting.error("the model's records have no dates or times, so give a number of steps");
    }
    return new AlertRules.Quiet(span, 0);
  }

  private static List<AlertRules.Level> levels(String coefficient, Setting rule) {
    if (rule.allowing("above", "below").entries().isEmpty()) {
      throw rule.error("give a bound, as in {below: -2} or {above: 0}");
    }
    return rule.entries().entrySet().stream()
        .map(
            bound ->
                new AlertRules.Level(
                    coefficient, bound.getKey().equals("above"), bound.getValue().number()))
        .toList();
  }
}
