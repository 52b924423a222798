package dev.betastream.streams;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;

/**
 * The series of one task that hold records or alerts back, the longest quiet first. The store has a
 * mark for each, so that a task finds them again without opening every series.
 */
final class Holdings {
  private final SeriesStore store;
  private final Meters meters;
  private final Map<String, Holding> byName = new LinkedHashMap<>();

  private record Holding(String name, long touched, int waiting) {
    static Holding of(StoredSeries series) {
      return new Holding(series.lane.name(), series.touched, series.lane.waiting());
    }
  }

  Holdings(SeriesStore store, Meters meters) {
    this.store = store;
    this.meters = meters;
    store.holding().stream()
        .map(name -> Holding.of(store.load(name)))
        .sorted(Comparator.comparingLong(Holding::touched))
        .forEach(this::add);
  }

  /** Takes note of a series that has just been saved. */
  void update(StoredSeries series) {
    Holding before = byName.remove(series.lane.name());
    if (before != null) {
      meters.addWaiting(-before.waiting());
    }
    boolean holds = series.lane.holdsAnything();
    if (holds) {
      add(Holding.of(series));
    }
    if (holds != (before != null)) {
      store.markHolding(series.lane.name(), holds);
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
        .takeWhile(holding -> isDue.test(holding.touched()))
        .limit(most)
        .map(Holding::name)
        .toList();
  }

  /** The task is leaving, and takes its waiting records out of this instance's count. */
  void close() {
    byName.values().forEach(holding -> meters.addWaiting(-holding.waiting()));
    byName.clear();
  }

  private void add(Holding holding) {
    byName.put(holding.name(), holding);
    meters.addWaiting(holding.waiting());
  }
}
