package dev.betastream.engine;

import dev.betastream.estimation.SideStore;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import java.util.List;
import java.util.Map;

/** Gathers a step's records, one for each site or unit, and passes them on together. */
final class GatherStage extends BufferedStage {

  /** Whether the current step had all its sites when it closed. */
  boolean stepWasComplete;

  GatherStage(Model model, StepRunner runner, SideStore sideStore) {
    super(model, runner, sideStore);
  }

  @Override
  public boolean comesAgain(ParsedRecord reading) {
    long first = slotOf(reading.time());
    return first != slotOf(reading.time() + reading.repeatsAfter())
        && (runner.hasPassed(first) || runner.isAt(first) || buffer.has(first, reading.member()));
  }

  @Override
  public void check(ParsedRecord reading, boolean isHeld) throws Rejection {
    runner.estimator.check(reading);
  }

  @Override
  public void admit(long slot, ParsedRecord reading, RecordOrigin origin, ResultSink out)
      throws Rejection {
    runner.requireNotPassed(slot);
    if (runner.isAt(slot)) {
      throw stepWasComplete ? runner.duplicate(reading, slot) : runner.closed(slot);
    }
    if (buffer.has(slot, reading.member())) {
      throw runner.duplicate(reading, slot);
    }
    buffer.add(slot, reading, origin);
    while (buffer.size() > 0 && isOldestDue()) {
      releaseOldest(out);
    }
  }

  @Override
  public void takeOver(Stage earlier) {
    stepWasComplete = ((GatherStage) earlier).stepWasComplete;
  }

  private boolean isOldestDue() {
    Map.Entry<Long, ReorderBuffer.Group> oldest = buffer.groups.firstEntry();
    boolean graceIsOver = buffer.isGraceOver(time);
    // A whole step need not wait, unless an earlier one may yet come.
    boolean isNext = graceIsOver || (time.grid() != null && runner.isAt(oldest.getKey() - 1));
    int steps = buffer.groups.size();
    return (isNext && runner.estimator.isStepComplete(oldest.getValue().count()))
        || (steps > 1 && (graceIsOver || steps > Limits.WAITING));
  }

  @Override
  void releaseOldest(ResultSink out) {
    long slot = buffer.groups.firstKey();
    List<ReorderBuffer.Entry> entries = buffer.takeOldest();
    StepRunner.Outcomes outcomes =
        (index, cause) -> {
          if (cause == null) {
            out.used(1);
          } else {
            out.reject(model, runner.series, cause, entries.get(index).origin());
          }
        };
    if (runner.takeTogether(
        slot, entries.stream().map(ReorderBuffer.Entry::reading).toList(), outcomes, out)) {
      stepWasComplete = runner.estimator.isStepComplete(entries.size());
    }
  }
}
