package dev.betastream.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.model.Model;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads the committed records of a service's changelog. It belongs to one thread at a time. */
public final class ChangelogReader implements AutoCloseable {

  /** Longer than a transaction stays open; the broker may be down. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final List<TopicPartition> partitions;

  public ChangelogReader(Cluster cluster, Model model) {
    consumer =
        cluster.reader(
            Map.of(
                ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                5000,
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                10));
    try {
      partitions = Topics.partitions(consumer, InternalTopics.changelog(model));
    } catch (RuntimeException e) {
      consumer.close();
      throw e;
    }
  }

  public Map<TopicPartition, Long> ends() {
    return consumer.endOffsets(partitions, PATIENCE);
  }

  /**
   * Shows each record and its key between two offsets of each partition. A partition that has no
   * start begins at zero.
   */
  public void scan(
      Map<TopicPartition, Long> starts,
      Map<TopicPartition, Long> ends,
      BiConsumer<String, ConsumerRecord<byte[], byte[]>> visitor) {
    ends.forEach(
        (partition, end) -> scan(partition, starts.getOrDefault(partition, 0L), end, visitor));
  }

  /** Null if compaction has removed it, since there is a later one. */
  public byte @Nullable [] valueAt(int partition, long offset) {
    List<byte[]> found = new ArrayList<>();
    scan(
        new TopicPartition(partitions.get(0).topic(), partition),
        offset,
        offset + 1,
        (key, record) -> found.add(record.value()));
    return found.isEmpty() ? null : found.get(0);
  }

  @Override
  public void close() {
    consumer.close();
  }

  private void scan(
      TopicPartition partition,
      long start,
      long end,
      BiConsumer<String, ConsumerRecord<byte[], byte[]>> visitor) {
    TopicScanner.read(
        consumer,
        partition,
        start,
        end,
        PATIENCE,
        record -> visitor.accept(new String(record.key(), UTF_8), record));
  }
}
