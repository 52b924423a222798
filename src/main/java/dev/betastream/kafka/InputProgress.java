package dev.betastream.kafka;

import org.apache.kafka.streams.processor.TaskId;

/** What a processor must know of the whole service before it lets waiting records go. */
interface InputProgress {
  /**
   * Whether all input that had arrived by this time has been processed. The check runs in the
   * background, so the first calls may say no.
   */
  boolean hasCaughtUpTo(long time);

  /** Goes up each time that everything that waits is to be released. */
  default int releases() {
    return 0;
  }

  /** Says that a task is running, and has committed the results of so many releases. */
  default void report(TaskId task, int releases) {}

  default void withdraw(TaskId task) {}
}
