package dev.betastream.format;

import dev.betastream.model.Alerting;
import java.util.ArrayList;
import java.util.List;

/** Reads {@code alerts}. */
final class AlertSettings {
  private AlertSettings() {}

  static Alerting read(Setting section, ParameterSettings parameters) {
    if (section.isSingle()) {
      return new Alerting(section.flag(true), Alerting.USUAL.falseAlarmEvery(), List.of());
    }
    section.allowing("false-alarm-every", "levels");
    Setting setting = section.get("false-alarm-every");
    double every = setting.isSet() ? setting.number() : Alerting.USUAL.falseAlarmEvery();
    if (every < 100 || every > 1e15) {
      throw setting.error(
          "a number of records from 100 to 1e15 is expected; 'alerts: false' turns alerts off");
    }
    List<Alerting.Level> levels = new ArrayList<>();
    section
        .get("levels")
        .entries()
        .forEach((key, rule) -> levels.addAll(levels(parameters.coefficient(key, rule), rule)));
    return new Alerting(true, every, levels);
  }

  private static List<Alerting.Level> levels(String coefficient, Setting rule) {
    if (rule.allowing("above", "below").entries().isEmpty()) {
      throw rule.error("give a bound, as in {below: -2} or {above: 0}");
    }
    return rule.entries().entrySet().stream()
        .map(
            bound ->
                new Alerting.Level(
                    coefficient, bound.getKey().equals("above"), bound.getValue().number()))
        .toList();
  }
}
