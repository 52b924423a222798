package dev.betastream.kafka.client;

import dev.betastream.engine.ResultKind;
import dev.betastream.io.wire.ResultCodec;
import dev.betastream.io.wire.SchemaRegistry;
import dev.betastream.kafka.Cluster;
import dev.betastream.kafka.Topics;
import dev.betastream.model.Model;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads committed results back from an output topic. */
public final class ResultReader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ResultReader.class);
  private static final Duration POLL = Duration.ofMillis(100);

  private final Cluster cluster;
  private final ResultKind kind;
  private final ResultCodec codec;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final List<TopicPartition> partitions;

  /** Opens the topic at its beginning, or at its present end. */
  public ResultReader(Cluster cluster, Model model, ResultKind kind, boolean fromBeginning) {
    this.cluster = cluster;
    this.kind = kind;
    codec = new ResultCodec(model, SchemaRegistry.of(model));
    consumer = cluster.reader();
    partitions = Topics.partitions(consumer, kind.topic(model));
    consumer.assign(partitions);
    (fromBeginning ? consumer.beginningOffsets(partitions) : consumer.endOffsets(partitions))
        .forEach(consumer::seek);
  }

  /** Gives the results up to the topic's present end. */
  public void drain(Consumer<SpecificRecord> sink) {
    Map<TopicPartition, Long> ends = Topics.ends(cluster, partitions);
    while (ends.entrySet().stream()
        .anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
      poll(sink);
    }
  }

  /** Gives the results that arrive within a moment. */
  public void poll(Consumer<SpecificRecord> sink) {
    for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
      try {
        if (record.value() != null) {
          sink.accept(codec.decode(kind, record.value()));
        }
      } catch (IOException e) {
        LOG.warn(
            "Skipped offset {} of {}-{}, which is not one of our records",
            record.offset(),
            record.topic(),
            record.partition());
      }
    }
  }

  @Override
  public void close() {
    consumer.close();
  }
}
