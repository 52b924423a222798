package dev.betastream.model;

import dev.betastream.model.text.Names;
import dev.betastream.model.time.TimeSpan;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What to alert on.
 *
 * @param falseAlarmEvery the mean number of a series' records between false alerts of a change, and
 *     between those of an outlier
 * @param minChange for a coefficient, the least change that raises an alert
 * @param quiet how long a series raises no more alerts of one kind; null for no time at all
 * @param silentAfter how long a series may go without a record; null for ever
 */
public record AlertRules(
    boolean enabled,
    double falseAlarmEvery,
    List<Level> levels,
    Set<AlertKind> kinds,
    Map<String, Double> minChange,
    @Nullable Quiet quiet,
    @Nullable TimeSpan silentAfter) {
  public static final AlertRules USUAL =
      new AlertRules(true, 10_000, List.of(), Set.of(AlertKind.values()), Map.of(), null, null);

  /** A rule that a coefficient should not be above, or else below, a bound. */
  public record Level(String coefficient, boolean above, double bound) {}

  /** A length of time, or else a number of steps. */
  public record Quiet(@Nullable TimeSpan span, long steps) {}

  public AlertRules turnedOff() {
    return new AlertRules(false, falseAlarmEvery, List.of(), kinds, Map.of(), null, null);
  }

  /** Whether a coefficient's change is large enough to tell; one of unknown size is. */
  public boolean matters(String coefficient, double change) {
    return minChange.entrySet().stream()
        .noneMatch(
            least ->
                Names.isSameCoefficient(least.getKey(), coefficient)
                    && Math.abs(change) < least.getValue());
  }
}
