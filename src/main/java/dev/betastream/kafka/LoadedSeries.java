package dev.betastream.kafka;

import dev.betastream.engine.Engine;
import dev.betastream.engine.OrderedSeries;
import dev.betastream.model.ParsedRecord;
import org.jspecify.annotations.Nullable;

/** A series that has been loaded from the store, with what the driver notes of its last record. */
final class LoadedSeries {
  private static final int PROBATION = 1000;

  final OrderedSeries ordered;

  /** An earlier formula's, until the series has been carried over. */
  final Engine engine;

  /** Whether an alert has said that it is silent. */
  boolean isSilent;

  /** When that record passed the router. */
  long routedAt;

  /** The same for the last that was no plan; zero before the first. */
  long heardAt;

  /** The input partition that it came from; -1 before the first. */
  int partition = -1;

  /** How many more records must be keyed by the series, on that partition, for it to be trusted. */
  int probation;

  // The rest belongs to the SeriesStore and its cache: whether the series may have changed since it
  // was saved, the heap that it is taken to need, and the array that caches its stored bytes.
  boolean isInUse;
  int weight;
  byte @Nullable [] cachedBytes;

  LoadedSeries(OrderedSeries ordered, Engine engine) {
    this.engine = engine;
    this.ordered = ordered;
  }

  /** Whether no record that belongs before this one can be on another input partition. */
  boolean isNext(RoutedRecord routed, ParsedRecord reading) {
    return routed.isKeyedBySeries()
        && probation == 0
        && partition == routed.source().partition()
        && ordered.followsOn(reading);
  }

  void note(RoutedRecord routed, long routedAt) {
    boolean stays = partition < 0 || partition == routed.source().partition();
    probation = stays && routed.isKeyedBySeries() ? Math.max(0, probation - 1) : PROBATION;
    partition = routed.source().partition();
    this.routedAt = routedAt;
  }
}
