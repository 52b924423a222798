package dev.betastream.estimation;

import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import dev.betastream.state.Parts;
import java.util.List;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/**
 * What one kind of model knows of one series. The engine puts records in order and calls {@link
 * #take} for each. Where steps close, it does so for all of a step's records at once, and then
 * calls {@link #close}. Whatever throws a rejection has changed nothing.
 */
public interface SeriesEstimator {

  /** Rejects what could never be used, before it waits and so makes other records late. */
  default void check(ParsedRecord observation) throws Rejection {}

  default void plan(long slot, ParsedRecord plan) throws Rejection {}

  /** Where steps close, looks over all of one's records first, and may refuse them all. */
  default void open(Position at, List<ParsedRecord> readings) throws Rejection {}

  void take(Position at, ParsedRecord observation, Consumer<SpecificRecord> out) throws Rejection;

  default void close(Position at, Consumer<SpecificRecord> out) {}

  /** Whether so many records leave nothing of a step to wait for. */
  default boolean isStepComplete(int records) {
    return false;
  }

  /** Whether it has results that wait for the next record. */
  default boolean hasHeldResults() {
    return false;
  }

  default void release(Consumer<SpecificRecord> out) {}

  /** Adds the parts of its state that are not in its side store. */
  default void save(Parts parts) {
    throw new UnsupportedOperationException("this estimator is never stored");
  }
}
