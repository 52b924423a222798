package dev.betastream.engine;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.SideStore;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.limits.Rejection.Reason;
import dev.betastream.model.time.Position;
import dev.betastream.model.time.Timeline;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/**
 * One series: it rejects late and repeated records, has others wait for their turn, and passes them
 * in time order to its {@link SeriesEstimator}.
 */
public final class OrderedSeries {
  private final Model model;
  private final Timeline time;
  private final boolean closesSteps;
  private final String name;
  private final SeriesEstimator estimator;
  final ReorderBuffer waiting;
  final AlertFilter alerts;
  final DuplicateFilter duplicates = new DuplicateFilter();
  Position position = Position.NONE;

  /** The latest time seen; it matters only while records wait. */
  long latest = Long.MIN_VALUE;

  /** Whether the current step had all its sites when it closed. */
  boolean stepWasComplete;

  OrderedSeries(Model model, String name, SeriesEstimator estimator, SideStore sideStore) {
    this.model = model;
    this.name = name;
    this.estimator = estimator;
    time = model.time();
    closesSteps = model.structure().closesSteps();
    waiting = new ReorderBuffer(sideStore);
    alerts = new AlertFilter(model);
  }

  public String name() {
    return name;
  }

  public SeriesEstimator estimator() {
    return estimator;
  }

  /** The number of records that wait. */
  public int waiting() {
    return waiting.size();
  }

  /** Whether {@link #release} would give anything. */
  public boolean hasPendingWork() {
    return waiting.size() > 0 || estimator.hasHeldResults();
  }

  /**
   * How many milliseconds after its last record arrived a live driver should call {@link #release}.
   */
  public long patience(long arrival) {
    return waiting.size() > 0
        ? time.idle().toMillis()
        : time.silenceAfter(position.slot(), arrival);
  }

  /**
   * Takes in one record. Records that had been waiting may follow it out, as results or rejections.
   *
   * @throws Rejection if this record cannot be used; nothing has then changed
   */
  public void take(ParsedRecord reading, RecordOrigin origin, ResultSink out) throws Rejection {
    long slot = time.hasTime() ? time.slotOf(reading.time()) : position.step() + 1;
    if (reading.planned()) {
      estimator.plan(slot, reading);
      out.planned();
      return;
    }
    boolean waits = time.hasTime() && (closesSteps || time.hasGrace() || waiting.size() > 0);
    if (waits) {
      estimator.check(reading);
    }
    requireInTime(reading, slot, origin);
    if (!waits) {
      Position at = place(slot);
      use(at, reading, origin, out);
      estimator.close(at, alerts.before(out));
      return;
    }
    if (closesSteps && waiting.has(slot, reading.member())) {
      throw duplicate(reading, slot);
    }
    latest = waiting.size() == 0 ? reading.time() : Math.max(latest, reading.time());
    waiting.add(closesSteps ? slot : reading.time(), reading, origin);
    while (isOldestDue()) {
      releaseOldest(out);
    }
  }

  /** Lets out all that waits, as at the end of a file. */
  public void release(ResultSink out) {
    while (waiting.size() > 0) {
      releaseOldest(out);
    }
    estimator.release(alerts.before(out));
  }

  private void requireInTime(ParsedRecord reading, long slot, RecordOrigin origin)
      throws Rejection {
    if (time.hasInstants() && reading.time() - time.maxAhead().millis() > origin.arrival()) {
      throw new Rejection(
          Reason.FUTURE,
          "its time, %s, is more than time.max-ahead (%s) after it arrived"
              .formatted(Instant.ofEpochMilli(reading.time()), time.maxAhead()));
    }
    if (position.hasBegun() && slot < position.slot()) {
      throw new Rejection(
          Reason.LATE,
          "it belongs to %s, and the series has moved on to %s; time.grace lets records wait"
              .formatted(time.describe(slot), time.describe(position.slot())));
    }
    if (position.hasBegun() && slot == position.slot() && closesSteps) {
      throw stepWasComplete
          ? duplicate(reading, slot)
          : new Rejection(
              Reason.LATE, "it belongs to " + time.describe(slot) + ", which has closed");
    }
  }

  private Rejection duplicate(ParsedRecord reading, long slot) {
    String whose =
        reading.member() == null
            ? "there is"
            : model.structure().memberField() + " " + reading.member() + " has";
    return new Rejection(
        Reason.DUPLICATE, whose + " a record for " + time.describe(slot) + " already");
  }

  private boolean isOldestDue() {
    Map.Entry<Long, ReorderBuffer.Group> oldest = waiting.oldest();
    if (oldest == null) {
      return false;
    }
    boolean graceIsOver = time.isGraceOver(oldest.getValue().latest(), latest);
    if (!closesSteps) {
      return graceIsOver || waiting.size() > Limits.WAITING;
    }
    // A whole step need not wait, unless an earlier one may yet come.
    boolean isNext =
        graceIsOver
            || (time.grid() != null
                && position.hasBegun()
                && oldest.getKey() == position.slot() + 1);
    return (isNext && estimator.isStepComplete(oldest.getValue().count()))
        || (waiting.groups() > 1 && (graceIsOver || waiting.groups() > Limits.WAITING));
  }

  private void releaseOldest(ResultSink out) {
    Map.Entry<Long, ReorderBuffer.Group> oldest = requireNonNull(waiting.oldest());
    Position at = place(closesSteps ? oldest.getKey() : time.slotOf(oldest.getKey()));
    List<ReorderBuffer.Entry> entries = waiting.takeOldest();
    try {
      estimator.open(at, entries.stream().map(ReorderBuffer.Entry::reading).toList());
    } catch (Rejection cause) {
      entries.forEach(entry -> out.accept(RejectedRecords.of(model, name, cause, entry.origin())));
      return;
    }
    for (ReorderBuffer.Entry entry : entries) {
      try {
        use(at, entry.reading(), entry.origin(), out);
      } catch (Rejection cause) {
        out.accept(RejectedRecords.of(model, name, cause, entry.origin()));
      }
    }
    if (at.equals(position)) {
      stepWasComplete = estimator.isStepComplete(oldest.getValue().count());
      estimator.close(at, alerts.before(out));
    }
  }

  private void use(Position at, ParsedRecord reading, RecordOrigin origin, ResultSink out)
      throws Rejection {
    boolean refusesRepeats = model.input().rejectsRepeats() && !closesSteps;
    long fingerprint = refusesRepeats ? DuplicateFilter.fingerprint(origin) : 0;
    if (at.equals(position) && duplicates.has(fingerprint)) {
      throw new Rejection(
          Reason.DUPLICATE, "it repeats a record of " + time.describe(at.slot()) + " exactly");
    }
    estimator.take(at, reading, alerts.before(out));
    if (refusesRepeats) {
      duplicates.add(fingerprint, !at.equals(position));
    }
    position = at;
    out.used();
  }

  private Position place(long slot) {
    if (!position.hasBegun()) {
      return new Position(1, slot);
    }
    long elapsed = slot - position.slot();
    return new Position(
        position.step() + (time.grid() == null ? Long.signum(elapsed) : elapsed), slot);
  }
}
