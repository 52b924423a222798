package dev.betastream.model;

import java.util.List;

/**
 * What to alert on.
 *
 * @param falseAlarmEvery the mean number of a series' records between false alerts of a change
 */
public record AlertRules(boolean enabled, double falseAlarmEvery, List<Level> levels) {
  public static final AlertRules USUAL = new AlertRules(true, 10_000, List.of());

  /** A rule that a coefficient should not be above, or else below, a bound. */
  public record Level(String coefficient, boolean above, double bound) {}
}
