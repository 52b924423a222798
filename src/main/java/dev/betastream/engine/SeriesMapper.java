package dev.betastream.engine;

import dev.betastream.estimation.design.InputMapper;
import dev.betastream.model.ParsedRecord;
import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StoredLastAlert;
import dev.betastream.state.StoredOrder;
import dev.betastream.state.StoredValues;
import dev.betastream.state.StoredWaiting;
import dev.betastream.state.StoredWaitingRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
