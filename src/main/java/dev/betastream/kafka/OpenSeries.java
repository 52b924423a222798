package dev.betastream.kafka;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The series of one task that are kept open between records, so that their state need not be read
 * and decoded each time. Every change is still written to the store, and a series is given out
 * again only if saving it was the last thing done to it. Whenever Kafka Streams rolls a store back
 * or restores it, it closes the processor first, and these go with it.
 *
 * <p>All tasks in the process share an eighth of the heap. Once that is taken no series is added,
 * since those that take turns would otherwise push each other out and gain nothing.
 */
final class OpenSeries {
  private static final AtomicLong ROOM = new AtomicLong(Runtime.getRuntime().maxMemory() / 8);

  private final Map<String, LoadedSeries> byName = new HashMap<>();

  /** The series as it was last saved, if it is open. */
  @Nullable LoadedSeries take(String name) {
    LoadedSeries series = byName.get(name);
    if (series == null) {
      return null;
    }
    if (series.isInUse) {
      drop(name);
      return null;
    }
    series.isInUse = true;
    return series;
  }

  /** Keeps a series that has just been saved as so many bytes, and says whether there was room. */
  boolean keep(LoadedSeries series, int bytes) {
    series.isInUse = false;
    // A generous guess at the heap that it takes.
    long growth = 2000 + 8L * bytes - series.weight;
    if (growth > 0 && growth <= ROOM.get()) {
      ROOM.addAndGet(-growth);
      series.weight += growth;
      byName.put(series.ordered.name(), series);
    } else if (growth > 0) {
      drop(series.ordered.name());
    }
    return series.weight > 0;
  }

  void drop(String name) {
    LoadedSeries series = byName.remove(name);
    if (series != null) {
      ROOM.addAndGet(series.weight);
      series.weight = 0;
    }
  }

  void dropUntouchedSince(long time) {
    byName.values().stream()
        .filter(series -> series.touched < time)
        .toList()
        .forEach(series -> drop(series.ordered.name()));
  }
}
