package dev.betastream.engine;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.design.InputMapper;
import dev.betastream.model.ParsedRecord;
import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StoredLastAlert;
import dev.betastream.state.StoredOrder;
import dev.betastream.state.StoredStepTotals;
import dev.betastream.state.StoredValues;
import dev.betastream.state.StoredWaiting;
import dev.betastream.state.StoredWaitingRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Maps an {@link OrderedSeries} and its waiting records to stored parts and back. */
final class SeriesMapper {
  private SeriesMapper() {}

  static void save(OrderedSeries series, Parts parts) {
    parts.put(
        Part.ORDER, new StoredOrder(InputMapper.toStored(series.position), series.stepWasComplete));
    if (series.duplicates.seen.length > 0) {
      parts.put(Part.DUPLICATES, Arrays.stream(series.duplicates.seen).boxed().toList());
    }
    if (series.waiting.size > 0) {
      List<StoredWaiting.Group> groups = new ArrayList<>();
      series.waiting.groups.forEach(
          (key, group) -> groups.add(new StoredWaiting.Group(key, group.count(), group.latest())));
      parts.put(Part.WAITING, new StoredWaiting(groups, series.latest));
    }
    if (!series.alerts.lastTold.isEmpty()) {
      List<StoredLastAlert> told = new ArrayList<>();
      series.alerts.lastTold.forEach(
          (kind, last) -> told.add(new StoredLastAlert(kind, last.step(), last.millis())));
      parts.put(Part.LAST_ALERTS, told);
    }
    if (series.ahead.isPresent()) {
      parts.put(Part.AHEAD, series.ahead.time);
    }
    if (series.openSteps != null) {
      parts.put(
          Part.STEP_TOTALS,
          series.openSteps.bySlot.values().stream().map(SeriesMapper::toStored).toList());
    }
    series.estimator().save(parts);
  }

  /** Fills in the order of a series whose estimator has been restored. */
  static void restore(Parts parts, OrderedSeries series) {
    StoredOrder order = parts.require(Part.ORDER);
    series.position = InputMapper.restore(order.position());
    series.stepWasComplete = order.stepWasComplete();
    List<Long> fingerprints = parts.get(Part.DUPLICATES);
    if (fingerprints != null) {
      series.duplicates.seen = fingerprints.stream().mapToLong(Long::longValue).toArray();
    }
    for (StoredLastAlert last : parts.list(Part.LAST_ALERTS)) {
      series.alerts.lastTold.put(last.kind(), new AlertFilter.Told(last.step(), last.millis()));
    }
    series.ahead.time = Objects.requireNonNullElse(parts.get(Part.AHEAD), AheadRecord.NONE);
    for (StoredStepTotals step : parts.list(Part.STEP_TOTALS)) {
      requireNonNull(series.openSteps).bySlot.put(step.slot(), restore(step));
    }
    StoredWaiting waiting = parts.get(Part.WAITING);
    if (waiting != null) {
      series.latest = waiting.latestTime();
      for (StoredWaiting.Group group : waiting.groups()) {
        series.waiting.groups.put(
            group.key(), new ReorderBuffer.Group(group.count(), group.latestTime()));
        series.waiting.size += group.count();
      }
    }
  }

  private static StoredStepTotals toStored(StepTotals step) {
    return new StoredStepTotals(
        step.slot,
        step.records,
        step.latestTime,
        new StoredValues(step.numbers, step.labels),
        step.weights,
        step.origin.source(),
        step.origin.partition(),
        step.origin.offset());
  }

  private static StepTotals restore(StoredStepTotals stored) {
    StepTotals step =
        new StepTotals(
            stored.slot(), stored.values().numbers(), stored.values().labels(), stored.weights());
    step.records = stored.records();
    step.latestTime = stored.latestTime();
    step.origin =
        new RecordOrigin(stored.source(), stored.partition(), stored.offset(), 0, () -> null);
    return step;
  }

  /** Plans never wait, so a waiting record is an observation. */
  static Parts toParts(ReorderBuffer.Entry entry) {
    ParsedRecord record = entry.reading();
    RecordOrigin origin = entry.origin();
    double[] numbers = new double[record.numbers()];
    Arrays.setAll(numbers, record::number);
    @Nullable String[] labels = new String[record.labels()];
    for (int i = 0; i < labels.length; i++) {
      labels[i] = record.label(i);
    }
    return new Parts()
        .put(
            Part.WAITING_RECORD,
            new StoredWaitingRecord(
                record.time(),
                record.member(),
                new StoredValues(numbers, labels),
                origin.source(),
                origin.partition(),
                origin.offset(),
                origin.bytes().get()));
  }

  static ReorderBuffer.Entry restoreEntry(Parts parts) {
    StoredWaitingRecord stored = parts.require(Part.WAITING_RECORD);
    return new ReorderBuffer.Entry(
        new ParsedRecord(
            stored.time(),
            stored.member(),
            stored.values().numbers(),
            stored.values().labels(),
            false),
        new RecordOrigin(
            stored.source(), stored.partition(), stored.offset(), 0, stored::original));
  }
}
