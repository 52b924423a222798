package dev.betastream.kafka.client;

import static java.util.Objects.requireNonNull;

import dev.betastream.engine.ResultKind;
import dev.betastream.io.wire.ResultCodec;
import dev.betastream.kafka.Cluster;
import dev.betastream.kafka.ServiceException;
import dev.betastream.kafka.TopicScanner;
import dev.betastream.kafka.Topics;
import dev.betastream.model.Model;
import dev.betastream.model.time.Timeline;
import dev.betastream.records.Estimate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** The steps that a service's series have got to, as far as its latest estimates show. */
final class SeriesTimes {
  /** The offsets that are read at the end of each partition. */
  private static final int LATEST = 20_000;

  private final Timeline time;
  private final Map<String, Supplier<@Nullable SpecificRecord>> estimates = new HashMap<>();
  private final Map<String, Long> slots = new HashMap<>();

  SeriesTimes(Cluster cluster, Model model) {
    time = model.time();
    if (!time.hasTime()) {
      return;
    }
    try {
      Topics.requirePresent(cluster, ResultKind.ESTIMATES.topic(model));

      try (TopicScanner scanner =
          new TopicScanner(
              cluster, model, ResultKind.ESTIMATES, ResultCodec.withoutAsking(model))) {
        List<TopicScanner.Extent> extents = scanner.extents();
        for (int i = 0; i < extents.size(); i++) {
          scanner.scan(
              i,
              Math.max(extents.get(i).first(), extents.get(i).end() - LATEST),
              extents.get(i).end(),
              (series, timestamp, estimate) -> estimates.put(series, estimate));
        }
      }
    } catch (ServiceException | KafkaException e) {
      // A sender need not have the right to read results, and the service need not have run.
      estimates.clear();
    }
  }

  boolean isLate(String series, long recordTime) {
    return estimates.containsKey(series)
        && time.slotOf(recordTime) < slots.computeIfAbsent(series, this::slotOf);
  }

  private long slotOf(String series) {
    if (requireNonNull(estimates.get(series)).get() instanceof Estimate estimate) {
      Long reached =
          estimate.getTime() != null
              ? Long.valueOf(estimate.getTime().toEpochMilli())
              : estimate.getIndex();
      return reached == null ? Long.MIN_VALUE : time.slotOf(reached);
    }
    return Long.MIN_VALUE;
  }
}
