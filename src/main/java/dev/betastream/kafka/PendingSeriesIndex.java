package dev.betastream.kafka;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;

/**
 * The series of one task that hold records or alerts back, the longest quiet first. The store has a
 * mark for each, so that a task finds them again without opening every series.
 */
final class PendingSeriesIndex {
  private final SeriesStore store;
  private final Meters meters;
  private final Map<String, Pending> byName = new LinkedHashMap<>();

  private record Pending(String name, long touched, int waiting) {
    static Pending of(LoadedSeries series) {
      return new Pending(series.ordered.name(), series.touched, series.ordered.waiting());
    }
  }

  PendingSeriesIndex(SeriesStore store, Meters meters) {
    this.store = store;
    this.meters = meters;
    store.pendingSeries().stream()
        .map(name -> Pending.of(store.load(name)))
        .sorted(Comparator.comparingLong(Pending::touched))
        .forEach(this::add);
  }

  /** Takes note of a series that has just been saved. */
  void update(LoadedSeries series) {
    Pending before = byName.remove(series.ordered.name());
    if (before != null) {
      meters.addWaiting(-before.waiting());
    }
    boolean holds = series.ordered.hasPendingWork();
    if (holds) {
      add(Pending.of(series));
    }
    if (holds != (before != null)) {
      store.markPending(series.ordered.name(), holds);
    }
  }

  boolean has(String name) {
    return byName.containsKey(name);
  }

  boolean isEmpty() {
    return byName.isEmpty();
  }

  /** The longest quiet, for as long as the time of their last record passes a test. */
  List<String> quietest(LongPredicate isDue, int most) {
    return byName.values().stream()
        .takeWhile(entry -> isDue.test(entry.touched()))
        .limit(most)
        .map(Pending::name)
        .toList();
  }

  /** The task is leaving, and takes its waiting records out of this instance's count. */
  void close() {
    byName.values().forEach(entry -> meters.addWaiting(-entry.waiting()));
    byName.clear();
  }

  private void add(Pending entry) {
    byName.put(entry.name(), entry);
    meters.addWaiting(entry.waiting());
  }
}
