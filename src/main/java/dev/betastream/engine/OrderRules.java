package dev.betastream.engine;

import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.limits.Rejection.Reason;
import dev.betastream.model.time.Timeline;
import java.time.Instant;

/** Judges a record's time by where its series has got to. It changes nothing. */
final class OrderRules {
  private final Model model;
  private final Timeline time;
  private final boolean closesSteps;
  private final OrderedSeries series;

  OrderRules(Model model, OrderedSeries series) {
    this.model = model;
    this.series = series;
    time = model.time();
    closesSteps = model.structure().closesSteps();
  }

  /**
   * Whether a local time that comes twice is here for the second time. It is if the series has been
   * past the first, or has had the first and the second is its next step.
   */
  boolean comesAgain(ParsedRecord reading) {
    if (reading.repeatsAfter() == 0 || reading.planned() || !series.hasBegun()) {
      return false;
    }
    long first = series.slotOf(reading.time());
    long second = series.slotOf(reading.time() + reading.repeatsAfter());
    if (series.openSteps != null) {
      return reading.time() < series.reached()
          && time.isGraceOver(reading.time(), series.reached());
    }
    boolean isClosed =
        series.position.hasBegun()
            && (first < series.position.slot() || (closesSteps && first == series.position.slot()));
    boolean isHad =
        closesSteps
            ? series.waiting.has(first, reading.member())
            : (series.position.hasBegun() && first == series.position.slot())
                || series.waiting.groups.containsKey(reading.time());
    return first != second
        && (isClosed
            || (isHad
                && (closesSteps || time.hasGrace() || time.grid() == null || second == first + 1)));
  }

  void requireNotFuture(ParsedRecord reading, RecordOrigin origin) throws Rejection {
    if (time.hasInstants() && reading.time() - time.maxAhead().millis() > origin.arrival()) {
      throw new Rejection(
          Reason.FUTURE,
          "its time, %s, is more than time.max-ahead (%s) after it arrived"
              .formatted(Instant.ofEpochMilli(reading.time()), time.maxAhead()));
    }
  }

  void requireInTime(ParsedRecord reading, long slot) throws Rejection {
    if (reading.isUpdate()
        && time.hasTime()
        && !closesSteps
        && series.hasBegun()
        && (series.openSteps == null
            ? slot <= series.slotOf(series.reached())
            : reading.time() <= series.reached())) {
      throw new Rejection(
          Reason.LATE, "it updates a row of " + time.describe(slot) + ", which the series has had");
    }
    if (series.position.hasBegun() && slot < series.position.slot()) {
      throw new Rejection(
          Reason.LATE,
          "it belongs to %s, and the series has moved on to %s; time.grace lets records wait"
              .formatted(time.describe(slot), time.describe(series.position.slot())));
    }
    if (series.position.hasBegun() && slot == series.position.slot() && model.closesSteps()) {
      throw series.stepWasComplete
          ? duplicate(reading, slot)
          : new Rejection(
              Reason.LATE, "it belongs to " + time.describe(slot) + ", which has closed");
    }
  }

  void requireNoRepeat(long fingerprint, long slot) throws Rejection {
    if (series.duplicates.has(fingerprint)) {
      throw new Rejection(
          Reason.DUPLICATE, "it repeats a record of " + time.describe(slot) + " exactly");
    }
  }

  Rejection duplicate(ParsedRecord reading, long slot) {
    String whose =
        reading.member() == null
            ? "there is"
            : model.structure().memberField() + " " + reading.member() + " has";
    return new Rejection(
        Reason.DUPLICATE, whose + " a record for " + time.describe(slot) + " already");
  }
}
