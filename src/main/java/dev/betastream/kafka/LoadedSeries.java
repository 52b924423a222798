package dev.betastream.kafka;

import dev.betastream.engine.OrderedSeries;
import org.jspecify.annotations.Nullable;

/** A series that has been loaded from the store, with what the driver notes of its last record. */
final class LoadedSeries {
  final OrderedSeries ordered;

  /** When that record passed the router. */
  long routedAt;

  /** The input partition that it came from; -1 before the first. */
  int partition = -1;

  // The rest belongs to the SeriesCache: whether the series may have changed since it was saved,
  // the heap that it is taken to need, and the array that caches its stored bytes.
  boolean isInUse;
  int weight;
  byte @Nullable [] cachedBytes;

  LoadedSeries(OrderedSeries ordered) {
    this.ordered = ordered;
  }
}
