package dev.betastream.engine;

import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.RollUp;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.text.NumberText;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The steps of one series that a {@link RollUp} is still adding records to. */
final class OpenSteps {
  /** What a step's totals take in the store, apart from their fields. */
  private static final int STEP_BYTES = 300;

  private final Model model;
  private final List<RollUp.Aggregate> aggregates;
  private final int most;
  final NavigableMap<Long, StepTotals> bySlot = new TreeMap<>();

  OpenSteps(Model model, RollUp rollUp) {
    this.model = model;
    Formula formula = model.formula();
    aggregates =
        formula.numberFields().stream().map(name -> rollUp.total(name).aggregate()).toList();
    most =
        Math.max(
            1,
            Limits.ROLL_UP_BYTES
                / (STEP_BYTES
                    + 2 * Double.BYTES * formula.fields().size()
                    + 3 * Limits.LEVEL_LENGTH * formula.labelFields().size()));
  }

  long records() {
    long records = 0;
    for (StepTotals step : bySlot.values()) {
      records += step.records;
    }
    return records;
  }

  long latestTime() {
    return bySlot.isEmpty() ? Long.MIN_VALUE : bySlot.lastEntry().getValue().latestTime;
  }

  void add(long slot, ParsedRecord record, RecordOrigin origin) {
    bySlot
        .computeIfAbsent(slot, key -> new StepTotals(slot, model.formula()))
        .add(record, origin, aggregates);
  }

  /** A step closes once a later one has been seen and the grace has passed. */
  boolean isOldestDue() {
    return bySlot.size() > 1
        && (bySlot.size() > most
            || model.time().isGraceOver(bySlot.firstEntry().getValue().latestTime, latestTime()));
  }

  StepTotals takeOldest() {
    return bySlot.pollFirstEntry().getValue();
  }

  ParsedRecord observation(StepTotals step) {
    return step.observation(model.time().timeOf(step.slot), aggregates);
  }

  ParsedRecord empty(long slot) {
    return observation(new StepTotals(slot, model.formula()));
  }

  /** Says of a step's last record why the step's totals cannot be used. */
  Rejection explain(StepTotals step, Rejection cause) {
    ParsedRecord totals = observation(step);
    String values =
        IntStream.range(0, totals.numbers())
            .mapToObj(i -> model.formula().numberFields().get(i) + " = " + totals.number(i))
            .collect(Collectors.joining(", "));
    return new Rejection(
        cause.reason(),
        "it is the last of %s in %s, whose totals cannot be used: %s (%s)"
            .formatted(
                NumberText.counted(step.records, "record"),
                model.time().describe(step.slot),
                cause.getMessage(),
                values));
  }
}
