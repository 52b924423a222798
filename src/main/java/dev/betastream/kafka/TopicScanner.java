package dev.betastream.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.engine.ResultKind;
import dev.betastream.io.wire.ResultCodec;
import dev.betastream.model.Model;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** Reads stretches of one result topic's committed records. It belongs to one thread at a time. */
public final class TopicScanner implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(50);

  /** A stretch that yields nothing for this long is given up on; the broker may be down. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final ResultKind kind;
  private final ResultCodec codec;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final List<TopicPartition> partitions;

  /**
   * The offsets that a partition holds committed, from the first up to but not including the end.
   */
  public record Extent(long first, long end) {}

  public TopicScanner(Cluster cluster, Model model, ResultKind kind, ResultCodec codec) {
    this.kind = kind;
    this.codec = codec;
    consumer = cluster.reader();
    partitions =
        Topics.partitions(consumer, kind.topic(model)).stream()
            .sorted(Comparator.comparingInt(TopicPartition::partition))
            .toList();
  }

  /** Where the service's producer puts a series. */
  public int partitionOf(String series) {
    return Utils.toPositive(Utils.murmur2(series.getBytes(UTF_8))) % partitions.size();
  }

  public List<Extent> extents() {
    Map<TopicPartition, Long> firsts = consumer.beginningOffsets(partitions, PATIENCE);
    Map<TopicPartition, Long> ends = consumer.endOffsets(partitions, PATIENCE);
    return partitions.stream()
        .map(each -> new Extent(firsts.getOrDefault(each, 0L), ends.getOrDefault(each, 0L)))
        .toList();
  }

  /**
   * Gives each keyed record's series, and a way to decode it, which gives null if it is not ours.
   */
  public void scan(
      int partition,
      long from,
      long to,
      BiConsumer<String, Supplier<@Nullable SpecificRecord>> sink) {
    if (from >= to) {
      return;
    }
    TopicPartition chosen = partitions.get(partition);
    consumer.assign(List.of(chosen));
    consumer.seek(chosen, from);
    for (long idle = 0; consumer.position(chosen, PATIENCE) < to; ) {
      ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
      idle = records.isEmpty() ? idle + POLL.toMillis() : 0;
      if (idle > PATIENCE.toMillis()) {
        throw new ServiceException("no answer from Kafka");
      }
      for (ConsumerRecord<byte[], byte[]> record : records) {
        if (record.offset() < to && record.value() != null) {
          sink.accept(
              record.key() == null ? "" : new String(record.key(), UTF_8),
              () -> decoded(record.value()));
        }
      }
    }
  }

  @Override
  public void close() {
    consumer.close();
  }

  private @Nullable SpecificRecord decoded(byte[] value) {
    try {
      return codec.decode(kind, value);
    } catch (IOException e) {
      return null;
    }
  }
}
