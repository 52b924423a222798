package dev.betastream.engine;

import static java.util.Objects.requireNonNull;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Limits;
import dev.betastream.model.Model;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.model.Rejection.Reason;
import dev.betastream.model.Timeline;
import dev.betastream.regression.Position;
import dev.betastream.regression.Shelf;
import dev.betastream.regression.Subject;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** One series: the rules of time that its records pass, and the subject that they then reach. */
public final class Lane {
  private final Model model;
  private final Timeline time;
  private final boolean closesSteps;
  private final String name;
  private final Subject subject;
  private final WaitingRoom waiting;
  private final Repeats repeats = new Repeats();
  private Position position = Position.NONE;

  /** The latest time seen; it matters only while records wait. */
  private long latest = Long.MIN_VALUE;

  /** Whether the current step had all its sites when it closed. */
  private boolean wasWhole;

  Lane(Model model, String name, Subject subject, Shelf shelf) {
    this.model = model;
    this.name = name;
    this.subject = subject;
    time = model.time();
    closesSteps = model.structure().closesSteps();
    waiting = new WaitingRoom(shelf);
  }

  public String name() {
    return name;
  }

  public Subject subject() {
    return subject;
  }

  /** The number of records that wait. */
  public int waiting() {
    return waiting.size();
  }

  /** Whether {@link #release} would give anything. */
  public boolean holdsAnything() {
    return waiting.size() > 0 || subject.holdsResults();
  }

  /**
   * Takes in one record. Records that had been waiting may follow it out, as results or rejections.
   *
   * @throws Rejection if this record cannot be used; nothing has then changed
   */
  public void take(Reading reading, Origin origin, Outlet out) throws Rejection {
    long slot = time.hasTime() ? time.slotOf(reading.time()) : position.step() + 1;
    if (reading.planned()) {
      subject.plan(slot, reading);
      out.planned();
      return;
    }
    boolean waits = time.hasTime() && (closesSteps || time.hasGrace() || waiting.size() > 0);
    if (waits) {
      subject.check(reading);
    }
    requireTimely(reading, slot, origin);
    if (!waits) {
      Position at = place(slot);
      use(at, reading, origin, out);
      subject.close(at, out);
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
  public void release(Outlet out) {
    while (waiting.size() > 0) {
      releaseOldest(out);
    }
    subject.release(out);
  }

  void writeOrder(StateWriter out) {
    position.write(out);
    out.flag(wasWhole);
    repeats.write(out);
    waiting.write(out);
    if (waiting.size() > 0) {
      out.whole(latest);
    }
  }

  void readOrder(StateReader in) {
    position = Position.read(in);
    wasWhole = in.flag();
    repeats.read(in);
    waiting.read(in);
    latest = waiting.size() > 0 ? in.whole() : Long.MIN_VALUE;
  }

  private void requireTimely(Reading reading, long slot, Origin origin) throws Rejection {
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
      throw wasWhole
          ? duplicate(reading, slot)
          : new Rejection(
              Reason.LATE, "it belongs to " + time.describe(slot) + ", which has closed");
    }
  }

  private Rejection duplicate(Reading reading, long slot) {
    String whose =
        reading.member() == null
            ? "there is"
            : model.structure().memberField() + " " + reading.member() + " has";
    return new Rejection(
        Reason.DUPLICATE, whose + " a record for " + time.describe(slot) + " already");
  }

  private boolean isOldestDue() {
    Map.Entry<Long, WaitingRoom.Group> oldest = waiting.oldest();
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
    return (isNext && subject.isWhole(oldest.getValue().count()))
        || (waiting.groups() > 1 && (graceIsOver || waiting.groups() > Limits.WAITING));
  }

  private void releaseOldest(Outlet out) {
    Map.Entry<Long, WaitingRoom.Group> oldest = requireNonNull(waiting.oldest());
    Position at = place(closesSteps ? oldest.getKey() : time.slotOf(oldest.getKey()));
    List<WaitingRoom.Entry> entries = waiting.takeOldest();
    try {
      subject.open(at, entries.stream().map(WaitingRoom.Entry::reading).toList());
    } catch (Rejection cause) {
      entries.forEach(entry -> out.accept(Rejections.of(model, name, cause, entry.origin())));
      return;
    }
    for (WaitingRoom.Entry entry : entries) {
      try {
        use(at, entry.reading(), entry.origin(), out);
      } catch (Rejection cause) {
        out.accept(Rejections.of(model, name, cause, entry.origin()));
      }
    }
    if (at.equals(position)) {
      wasWhole = subject.isWhole(oldest.getValue().count());
      subject.close(at, out);
    }
  }

  private void use(Position at, Reading reading, Origin origin, Outlet out) throws Rejection {
    boolean refusesRepeats = model.input().rejectsRepeats() && !closesSteps;
    long fingerprint = refusesRepeats ? Repeats.fingerprint(origin) : 0;
    if (at.equals(position) && repeats.has(fingerprint)) {
      throw new Rejection(
          Reason.DUPLICATE, "it repeats a record of " + time.describe(at.slot()) + " exactly");
    }
    subject.take(at, reading, out);
    if (refusesRepeats) {
      repeats.add(fingerprint, !at.equals(position));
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
