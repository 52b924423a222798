package dev.betastream.estimation;

import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import dev.betastream.state.StateReader;
import dev.betastream.state.StateWriter;
import java.util.List;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * What one kind of model knows of one series. The engine puts records in order and calls {@link
 * #take} for each. Where steps close, it does so for all of a step's records at once, and then
 * calls {@link #close}. Whatever throws a rejection has changed nothing.
 */
public interface SeriesEstimator {
  /** Makes the subjects of one model, for one thread. */
  interface Factory {
    SeriesEstimator start(String series, SideStore sideStore);

    /** Null if the stored numbers mean something else under this model. */
    default @Nullable SeriesEstimator read(String series, SideStore sideStore, StateReader in) {
      throw new UnsupportedOperationException("these subjects are never stored");
    }
  }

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

  default void write(StateWriter out) {
    throw new UnsupportedOperationException("this subject is never stored");
  }
}
