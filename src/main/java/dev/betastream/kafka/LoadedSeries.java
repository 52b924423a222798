package dev.betastream.kafka;

import dev.betastream.engine.OrderedSeries;

/** A series as the store holds it: its lane, and what the driver notes of its last record. */
final class LoadedSeries {
  final OrderedSeries ordered;

  /** When that record passed the router. */
  long touched;

  /** The input partition that it came from; -1 before the first. */
  int partition = -1;

  /** Whether the lane may have changed since it was saved. */
  boolean isInUse;

  /** The room that {@link OpenSeries} has granted it. */
  long weight;

  LoadedSeries(OrderedSeries ordered) {
    this.ordered = ordered;
  }
}
