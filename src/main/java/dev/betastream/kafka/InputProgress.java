package dev.betastream.kafka;

import org.apache.kafka.streams.processor.TaskId;

/** What a processor must know of the whole service before it lets waiting records go. */
interface InputProgress {
  /** Whether all input that had arrived by this time has been processed. It may take a few asks. */
  boolean hasCaughtUpTo(long time);

  /** Goes up each time that everything that waits is to be released. */
  default int releases() {
    return 0;
  }

  /** Says that a task is running, and has committed what so many releases gave. */
  default void report(TaskId task, int releases) {}

  default void withdraw(TaskId task) {}
}
