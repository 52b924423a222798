package dev.betastream.engine;

import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.model.Rejection.Reason;
import dev.betastream.model.Timeline;
import dev.betastream.regression.History;
import dev.betastream.regression.Position;
import dev.betastream.regression.Row;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The rules of time: which step a record belongs to, and when it is too late or too early. */
public final class Order {
  private final Timeline time;

  public Order(Timeline time) {
    this.time = time;
  }

  /**
   * Enters an observation in its series' history.
   *
   * @param arrival when the record arrived, in epoch milliseconds
   * @return its row, or null for a plan
   */
  public @Nullable Row admit(History history, Reading observation, long arrival) throws Rejection {
    if (observation.planned()) {
      history.plan(time.slotOf(observation.time()), observation);
      return null;
    }
    if (time.hasInstants() && observation.time() - time.maxAhead().millis() > arrival) {
      throw new Rejection(
          Reason.FUTURE,
          "its time, %s, is more than time.max-ahead (%s) after it arrived"
              .formatted(Instant.ofEpochMilli(observation.time()), time.maxAhead()));
    }
    return history.take(observation, place(history.position(), observation));
  }

  private Position place(Position current, Reading observation) throws Rejection {
    if (!time.hasTime()) {
      return new Position(current.step() + 1, current.step() + 1);
    }
    long slot = time.slotOf(observation.time());
    if (current.step() == 0) {
      return new Position(1, slot);
    }
    if (slot < current.slot()) {
      throw new Rejection(
          Reason.LATE,
          "it belongs to %s, and the series has moved on to %s"
              .formatted(time.describe(slot), time.describe(current.slot())));
    }
    long elapsed = slot - current.slot();
    return new Position(
        current.step() + (time.grid() == null ? Long.signum(elapsed) : elapsed), slot);
  }
}
