package dev.betastream.kafka.store;

import dev.betastream.kafka.Meters;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The series of one task that have waiting records or held alerts, in the order in which they are
 * due to be released. The store has a mark for each, so that a task finds them after a restart
 * without reading every series.
 */
public final class PendingSeriesIndex {
  private final SeriesStore store;
  private final Meters meters;
  private final Map<String, Pending> byName = new HashMap<>();
  private final Set<Pending> byDue =
      new TreeSet<>(Comparator.comparingLong(Pending::dueAt).thenComparing(Pending::name));

  private record Pending(String name, long dueAt, long waiting) {
    static Pending of(LoadedSeries series) {
      return new Pending(
          series.ordered.name(),
          series.ordered.hasIdleWork()
              ? series.routedAt + series.ordered.patience(series.routedAt)
              : Long.MAX_VALUE,
          series.ordered.waiting());
    }
  }

  public PendingSeriesIndex(SeriesStore store, Meters meters) {
    this.store = store;
    this.meters = meters;
    reload();
  }

  /** Reads the marks again, after series have been renamed. */
  public void reload() {
    close();
    store.pendingSeries().stream().map(name -> Pending.of(store.load(name))).forEach(this::add);
  }

  /** Takes note of a series that has just been saved. */
  public void update(LoadedSeries series) {
    Pending before = remove(series.ordered.name());
    boolean holds = series.ordered.hasPendingWork();
    if (holds) {
      add(Pending.of(series));
    }
    if (holds != (before != null)) {
      store.markPending(series.ordered.name(), holds);
    }
  }

  public boolean has(String name) {
    return byName.containsKey(name);
  }

  public boolean isEmpty() {
    return byName.isEmpty();
  }

  /** The series that are due first, while that time passes the test. */
  public List<String> due(LongPredicate isDue, int most) {
    return byDue.stream()
        .takeWhile(entry -> isDue.test(entry.dueAt()))
        .limit(most)
        .map(Pending::name)
        .toList();
  }

  /** The task is leaving, and takes its waiting records out of this instance's count. */
  public void close() {
    byName.values().forEach(entry -> meters.addWaiting(-entry.waiting()));
    byName.clear();
    byDue.clear();
  }

  private @Nullable Pending remove(String name) {
    Pending entry = byName.remove(name);
    if (entry != null) {
      byDue.remove(entry);
      meters.addWaiting(-entry.waiting());
    }
    return entry;
  }

  private void add(Pending entry) {
    byName.put(entry.name(), entry);
    byDue.add(entry);
    meters.addWaiting(entry.waiting());
  }
}
