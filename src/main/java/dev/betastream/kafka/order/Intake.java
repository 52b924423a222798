package dev.betastream.kafka.order;

import java.util.function.LongPredicate;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.state.KeyValueStore;

/** What stands between a task's records and its series, and knows how far the input has got. */
public interface Intake {
  /** The series of one task. */
  interface Taker {
    /** Fills in the record's reading or its fault. */
    void read(Arrival arrival);

    /**
     * Takes a record that has been read. One that is not due is taken only if nothing can belong
     * before it.
     */
    boolean take(Arrival arrival, boolean isDue);
  }

  interface Factory {
    Intake open(TaskId task, KeyValueStore<String, byte[]> store, Taker taker);
  }

  /** Passes a record on, now or later. The offset is its place in the task's own partition. */
  void offer(Arrival arrival, long offset);

  /**
   * Whether all input that had arrived by this time has been passed on. The first calls may say no.
   */
  boolean hasCaughtUpTo(long time);

  /** Takes note of a record that is no input, and says whether the task has not had it before. */
  default boolean isNew(RoutedRecord record) {
    return true;
  }

  /** When the cluster last failed to answer promptly; zero if it never has. */
  default long disturbedAt() {
    return 0;
  }

  /** Stores what it has kept in the heap. */
  default void flush() {}

  /** Called several times a second. */
  default void tick(long now) {}

  /** Whether the input is to be taken as ended, so that all that waits is released. */
  default boolean hasEnded() {
    return false;
  }

  /** Says that nothing waits any more, and that a commit has been asked for. */
  default void released() {}

  default void close() {}

  /** For records that are in order as they come. */
  static Factory direct(LongPredicate hasCaughtUpTo) {
    return (task, store, taker) ->
        new Intake() {
          @Override
          public void offer(Arrival arrival, long offset) {
            taker.read(arrival);
            taker.take(arrival, true);
          }

          @Override
          public boolean hasCaughtUpTo(long time) {
            return hasCaughtUpTo.test(time);
          }
        };
  }
}
