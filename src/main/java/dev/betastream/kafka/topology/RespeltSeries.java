package dev.betastream.kafka.topology;

import dev.betastream.kafka.ChangelogReader;
import dev.betastream.kafka.Cluster;
import dev.betastream.kafka.InternalTopics;
import dev.betastream.kafka.order.SeenOffsets;
import dev.betastream.kafka.store.StoreKeys;
import dev.betastream.model.Model;
import dev.betastream.model.text.Names;
import dev.failsafe.Failsafe;
import dev.failsafe.RetryPolicy;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Before the first start on stored format 1, moves the state of a series named 7.0, or in
 * decomposed form, to the changelog partition of its standard name. The task there restores it, and
 * {@link SeriesStore#respell} renames it.
 */
final class RespeltSeries {
  /** The offsets at the end of each partition that are searched for a sign of this release. */
  private static final int LATEST = 2000;

  private final Cluster cluster;
  private final Model model;
  private final String changelog;

  private RespeltSeries(Cluster cluster, Model model) {
    this.cluster = cluster;
    this.model = model;
    changelog = InternalTopics.changelog(model);
  }

  /** The changelog must exist. Keyed input keeps each series where it is. */
  static void move(Cluster cluster, Model model) {
    RespeltSeries mover = new RespeltSeries(cluster, model);
    if (!model.input().keyed()
        && !model.seriesFields().isEmpty()
        && !mover.hasRun()
        && !mover.misplaced().isEmpty()) {
      // Of instances that start together, each fences the one before, and the last does the work.
      Failsafe.with(
              RetryPolicy.builder()
                  .handle(KafkaException.class)
                  .withDelay(Duration.ofSeconds(2), Duration.ofSeconds(20))
                  .withMaxAttempts(5)
                  .build())
          .run(mover::moveAll);
    }
  }

  private boolean hasRun() {
    AtomicBoolean found = new AtomicBoolean();
    scan(LATEST, (key, record) -> found.compareAndSet(false, key.startsWith(SeenOffsets.PREFIX)));
    return found.get();
  }

  private void moveAll() {
    try (KafkaProducer<String, byte[]> producer =
        cluster.producer(
            Map.of(ProducerConfig.TRANSACTIONAL_ID_CONFIG, model.name() + "-respelling"))) {
      producer.initTransactions();
      Map<String, ConsumerRecord<byte[], byte[]>> misplaced = misplaced();
      producer.beginTransaction();
      // A send that fails makes the commit fail.
      misplaced.forEach(
          (key, record) -> {
            var unusedCopy =
                producer.send(new ProducerRecord<>(changelog, home(key), key, record.value()));
            var unusedTombstone =
                producer.send(new ProducerRecord<>(changelog, record.partition(), key, null));
          });
      producer.commitTransaction();
    }
  }

  /** The latest value of each key that is on another partition than its series will be. */
  private Map<String, ConsumerRecord<byte[], byte[]>> misplaced() {
    Map<String, ConsumerRecord<byte[], byte[]>> latest = new HashMap<>();
    scan(
        Long.MAX_VALUE,
        (key, record) -> {
          Integer home = home(key);
          if (home != null && home != record.partition()) {
            latest.put(key, record);
          }
        });
    latest.values().removeIf(record -> record.value() == null);
    return latest;
  }

  /** Null unless the key is of a series whose name is not in its standard spelling. */
  private @Nullable Integer home(String key) {
    String series = StoreKeys.seriesOf(key);
    String standard = series == null ? null : Names.ofSeries(series, model.seriesFields().size());
    return standard == null || standard.equals(series)
        ? null
        : InternalTopics.partitionOf(standard, model.partitions());
  }

  private void scan(long latest, BiConsumer<String, ConsumerRecord<byte[], byte[]>> visitor) {
    try (ChangelogReader reader = new ChangelogReader(cluster, model)) {
      Map<TopicPartition, Long> ends = reader.ends();
      Map<TopicPartition, Long> starts = new HashMap<>(ends);
      starts.replaceAll((partition, end) -> Math.max(0, end - latest));
      reader.scan(starts, ends, visitor);
    }
  }
}
