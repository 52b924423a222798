package dev.betastream.kafka.notify;

import dev.betastream.records.Alert;

/** Somewhere that alerts go: how they are gathered into messages, and what those say. */
interface Receiver {
  /** For the log, the meters and the consumer group. */
  String name();

  Endpoint endpoint();

  /** Whether an alert must be sent however old it is. */
  default boolean needs(Alert alert) {
    return false;
  }

  /** Whether an alert may join only the last message. */
  default boolean keepsOrder() {
    return false;
  }

  /** A message that has one alert so far, which was read at a time in epoch milliseconds. */
  Message open(Alert alert, long now);

  /** Alerts that are sent in one request. */
  interface Message {
    /** Adds an alert if it belongs here, and says whether it did. */
    boolean add(Alert alert, long now);

    /** When no more alerts are waited for. */
    long dueAt();

    long alerts();

    Object body(long now);
  }
}
