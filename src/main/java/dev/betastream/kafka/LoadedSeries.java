package dev.betastream.kafka;

import dev.betastream.engine.OrderedSeries;

/** A series that has been loaded from the store, with what the driver notes of its last record. */
final class LoadedSeries {
  final OrderedSeries ordered;

  /** When that record passed the router. */
  long routedAt;

  /** The input partition that it came from; -1 before the first. */
  int partition = -1;

  // The rest belongs to the SeriesCache: whether the series may have changed since it was saved,
  // the heap that it is taken to need, and whether its stored bytes are cached too.
  boolean isInUse;
  int weight;
  boolean hasCachedBytes;

  LoadedSeries(OrderedSeries ordered) {
    this.ordered = ordered;
  }
}
