package dev.betastream.engine;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.detection.AlertWriter;
import dev.betastream.model.AlertKind;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.RollUp;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import dev.betastream.model.time.Timeline;
import dev.betastream.records.Alert;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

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
  private final OrderRules rules;
  final ReorderBuffer waiting;
  final AheadRecord ahead;

  /** Null without a roll-up. */
  final @Nullable OpenSteps openSteps;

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
    ahead = new AheadRecord(sideStore);
    RollUp rollUp = model.input().rollUp();
    openSteps = rollUp == null ? null : new OpenSteps(model, rollUp);
    alerts = new AlertFilter(model);
    rules = new OrderRules(model, this);
  }

  public String name() {
    return name;
  }

  public SeriesEstimator estimator() {
    return estimator;
  }

  /** The number of records that wait. */
  public long waiting() {
    return waitingForTurn() + (ahead.isPresent() ? 1 : 0);
  }

  private long waitingForTurn() {
    return openSteps == null ? waiting.size() : openSteps.records();
  }

  /** Whether {@link #release} would give anything. */
  public boolean hasPendingWork() {
    return ahead.isPresent() || hasIdleWork();
  }

  /** Whether {@link #releaseIdle} would. */
  public boolean hasIdleWork() {
    return waitingForTurn() > 0 || estimator.hasHeldResults();
  }

  /**
   * How many milliseconds after its last record arrived a live driver should call {@link
   * #releaseIdle}.
   */
  public long patience(long arrival) {
    return waitingForTurn() > 0
        ? time.idle().toMillis()
        : time.silenceAfter(position.slot(), arrival);
  }

  /** Whether a record skips no step after those that the series has had. */
  public boolean followsOn(ParsedRecord reading) {
    return hasBegun()
        && (reading.planned()
            || time.grid() == null
            || slotOf(reading.time()) <= slotOf(reached()) + 1);
  }

  boolean hasBegun() {
    return position.hasBegun() || waitingForTurn() > 0;
  }

  /** The latest time among the records that have been used or wait for their turn. */
  long reached() {
    long used = position.hasBegun() ? time.timeOf(position.slot()) : Long.MIN_VALUE;
    return Math.max(
        used,
        openSteps != null ? openSteps.latestTime() : waiting.size() > 0 ? latest : Long.MIN_VALUE);
  }

  long slotOf(long instant) {
    return openSteps == null
        ? time.slotOf(instant)
        : requireNonNull(time.grid()).slotContaining(instant);
  }

  /**
   * Takes in one record. Records that had been waiting may follow it out, as results or rejections.
   *
   * @throws Rejection if this record cannot be used; nothing has then changed
   */
  public void take(ParsedRecord written, RecordOrigin origin, ResultSink out) throws Rejection {
    ParsedRecord reading =
        rules.comesAgain(written)
            ? written.at(written.time() + written.repeatsAfter(), 0)
            : written;
    if (reading.planned()) {
      estimator.plan(nextSlot(reading), reading);
      out.planned();
      return;
    }
    boolean isAhead =
        time.isFarAhead(reading.time(), origin.arrival())
            && time.isFarAhead(reading.time(), reached());
    boolean passesAhead = reading.time() >= ahead.time;
    if (openSteps == null && (isAhead || passesAhead || waits())) {
      estimator.check(reading);
    }
    rules.requireNotFuture(reading, origin);
    if (!isAhead && !passesAhead) {
      admit(reading, origin, out);
      return;
    }
    ReorderBuffer.Entry later = new ReorderBuffer.Entry(reading, origin);
    if (ahead.isPresent()) {
      // The series has got there, or a second record confirms the jump as far as the earlier goes.
      ReorderBuffer.Entry held = ahead.take();
      admitOrReject(passesAhead ? held : later, out);
      later = passesAhead ? later : held;
    }
    if (isAhead && time.isFarAhead(later.reading().time(), reached())) {
      ahead.keep(later);
    } else {
      admitOrReject(later, out);
    }
  }

  private long nextSlot(ParsedRecord reading) {
    return time.hasTime() ? slotOf(reading.time()) : position.step() + 1;
  }

  private boolean waits() {
    return time.hasTime() && (closesSteps || time.hasGrace() || waiting.size() > 0);
  }

  private void admitOrReject(ReorderBuffer.Entry entry, ResultSink out) {
    try {
      admit(entry.reading(), entry.origin(), out);
    } catch (Rejection cause) {
      out.reject(model, name, cause, entry.origin());
    }
  }

  private void admit(ParsedRecord reading, RecordOrigin origin, ResultSink out) throws Rejection {
    long slot = nextSlot(reading);
    rules.requireInTime(reading, slot);
    if (openSteps != null) {
      rollUp(openSteps, slot, reading, origin, out);
      return;
    }
    if (!waits()) {
      Position at = place(slot);
      Consumer<SpecificRecord> results = resultsAt(at, out);
      use(at, reading, origin, results, out);
      estimator.close(at, results);
      return;
    }
    if (closesSteps && waiting.has(slot, reading.member())) {
      throw rules.duplicate(reading, slot);
    }
    latest = waiting.size() == 0 ? reading.time() : Math.max(latest, reading.time());
    waiting.add(closesSteps ? slot : reading.time(), reading, origin);
    while (isOldestDue()) {
      releaseOldest(out);
    }
  }

  /**
   * Says that the series has had no record for a time, unless the alert is held back; and says
   * whether it did.
   */
  public boolean tellSilence(long now, long silentMillis, ResultSink out) {
    Alert alert =
        new AlertWriter(model, name, null)
            .ofSilence(AlertKind.SILENCE, position, now, silentMillis);
    boolean isTold = alerts.admit(alert);
    if (isTold) {
      out.accept(alert);
    }
    return isTold;
  }

  public void tellSilenceEnded(long now, long silentMillis, ResultSink out) {
    out.accept(
        new AlertWriter(model, name, null)
            .ofSilence(AlertKind.SILENCE_ENDED, position, now, silentMillis));
  }

  /** Goes on from the same series under another formula, in which nothing waits. */
  public void takeOver(OrderedSeries earlier) {
    position = earlier.position;
    duplicates.seen = earlier.duplicates.seen;
    alerts.lastTold.putAll(earlier.alerts.lastTold);
    estimator.takeOver(earlier.estimator);
  }

  /** Lets out all that waits, as at the end of a file. */
  public void release(ResultSink out) {
    if (ahead.isPresent()) {
      admitOrReject(ahead.take(), out);
    }
    releaseIdle(out);
  }

  /** Lets out all but a record that is far ahead, which silence does not confirm. */
  public void releaseIdle(ResultSink out) {
    while (waiting.size() > 0) {
      releaseOldest(out);
    }
    while (openSteps != null && !openSteps.bySlot.isEmpty()) {
      closeOldest(openSteps, out);
    }
    estimator.release(alerts.before(out));
  }

  private void rollUp(
      OpenSteps steps, long slot, ParsedRecord reading, RecordOrigin origin, ResultSink out)
      throws Rejection {
    if (model.input().rejectsRepeats()) {
      long fingerprint = DuplicateFilter.fingerprint(origin);
      boolean isNewStep = steps.bySlot.ceilingKey(slot) == null;
      if (!isNewStep) {
        rules.requireNoRepeat(fingerprint, slot);
      }
      duplicates.add(fingerprint, isNewStep);
    }
    steps.add(slot, reading, origin);
    while (steps.isOldestDue()) {
      closeOldest(steps, out);
    }
  }

  private void closeOldest(OpenSteps steps, ResultSink out) {
    StepTotals step = steps.takeOldest();
    boolean fills = position.hasBegun() && step.slot - position.slot() - 1 <= Limits.EMPTY_STEPS;
    for (long slot = position.slot() + 1; fills && slot < step.slot; slot++) {
      // Where zero cannot be used, as in a log, the steps are a gap.
      fills = useTotals(slot, steps.empty(slot), out) == null;
    }
    Rejection cause = useTotals(step.slot, steps.observation(step), out);
    out.used(cause == null ? step.records : step.records - 1);
    if (cause != null) {
      out.reject(model, name, steps.explain(step, cause), step.origin);
    }
  }

  /** Gives the reason why they cannot be used, if there is one. */
  private @Nullable Rejection useTotals(long slot, ParsedRecord totals, ResultSink out) {
    Position at = place(slot);
    Consumer<SpecificRecord> results = resultsAt(at, out);
    try {
      estimator.take(at, totals, results);
    } catch (Rejection cause) {
      return cause;
    }
    position = at;
    estimator.close(at, results);
    return null;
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
    Consumer<SpecificRecord> results = resultsAt(at, out);
    for (ReorderBuffer.Entry entry : entries) {
      try {
        use(at, entry.reading(), entry.origin(), closesSteps ? results : resultsAt(at, out), out);
      } catch (Rejection cause) {
        out.accept(RejectedRecords.of(model, name, cause, entry.origin()));
      }
    }
    if (at.equals(position)) {
      stepWasComplete = estimator.isStepComplete(oldest.getValue().count());
      estimator.close(at, results);
    }
  }

  private void use(
      Position at,
      ParsedRecord reading,
      RecordOrigin origin,
      Consumer<SpecificRecord> results,
      ResultSink out)
      throws Rejection {
    boolean refusesRepeats = model.input().rejectsRepeats() && !closesSteps;
    long fingerprint = refusesRepeats ? DuplicateFilter.fingerprint(origin) : 0;
    if (at.equals(position) && model.parameters().law().autocorrelation() != null) {
      throw rules.duplicate(reading, at.slot());
    }
    if (at.equals(position)) {
      rules.requireNoRepeat(fingerprint, at.slot());
    }
    estimator.take(at, reading, results);
    if (refusesRepeats) {
      duplicates.add(fingerprint, !at.equals(position));
    }
    position = at;
    out.used(1);
  }

  /**
   * Where the results of the move to a place go. Only alerts pass between the steps that are due.
   */
  private Consumer<SpecificRecord> resultsAt(Position at, ResultSink out) {
    Consumer<SpecificRecord> allowed = alerts.before(out);
    if (model.output().isDue(position, at)) {
      return allowed;
    }
    return result -> {
      if (result instanceof Alert) {
        allowed.accept(result);
      }
    };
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
