package dev.betastream.io.modelfile;

import dev.betastream.model.AlertRules;
import java.util.ArrayList;
import java.util.List;

/** Reads {@code alerts}. */
final class AlertSettings {
  private AlertSettings() {}

  static AlertRules read(Setting section, ParameterSettings parameters) {
    if (section.isSingle()) {
      return new AlertRules(section.flag(true), AlertRules.USUAL.falseAlarmEvery(), List.of());
    }
    section.allowing("false-alarm-every", "levels");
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
    return new AlertRules(true, every, levels);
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
