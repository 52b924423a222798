package dev.betastream.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.model.Model;
import dev.betastream.model.text.Names;
import dev.failsafe.Failsafe;
import dev.failsafe.RetryPolicy;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;

/**
 * Has a series start afresh. The request goes by a topic of its own, which the input's producers
 * need no right to.
 */
public final class SeriesReset {
  /** What became of a request. */
  public enum Outcome {
    DONE,
    NO_SUCH_SERIES,
    QUEUED
  }

  private SeriesReset() {}

  /** Asks, and waits a while for the service to have done it. */
  public static Outcome request(Cluster cluster, Model model, String written, Duration patience) {
    String series = Names.ofSeries(written, model.seriesFields().size());
    String topic = ModelTopology.resetTopic(model);
    Topics.requirePresent(cluster, topic);
    Topics.requirePresent(cluster, ModelTopology.changelogTopic(model));
    try (ChangelogReader changelog = new ChangelogReader(cluster, model);
        KafkaProducer<String, byte[]> producer = cluster.producer();
        Admin admin = cluster.admin()) {
      Map<TopicPartition, Long> before = changelog.ends();
      int partitions = producer.partitionsFor(topic).size();
      Map<TopicPartition, Long> sent = new HashMap<>();
      for (int partition = 0; partition < partitions; partition++) {
        // Keyed input may have the series anywhere.
        if (model.input().keyed() || partition == ModelTopology.partitionOf(series, partitions)) {
          sent.put(
              new TopicPartition(topic, partition),
              cluster
                  .answer(
                      producer.send(new ProducerRecord<>(topic, partition, series, new byte[0])))
                  .offset());
        }
      }
      RetryPolicy<Boolean> untilDone =
          RetryPolicy.<Boolean>builder()
              .handleResult(false)
              .withDelay(Duration.ofMillis(100))
              .withMaxAttempts(-1)
              .withMaxDuration(patience)
              .build();
      if (!Failsafe.with(untilDone).get(() -> isCommitted(cluster, admin, model, sent))) {
        return Outcome.QUEUED;
      }
      AtomicBoolean isDone = new AtomicBoolean();
      changelog.scan(
          before,
          Topics.ends(cluster, List.copyOf(before.keySet())),
          (key, record) ->
              isDone.compareAndSet(
                  false,
                  key.equals(StoreKeys.LAST_RESET)
                      && Arrays.equals(record.value(), series.getBytes(UTF_8))));
      return isDone.get() ? Outcome.DONE : Outcome.NO_SUCH_SERIES;
    }
  }

  private static boolean isCommitted(
      Cluster cluster, Admin admin, Model model, Map<TopicPartition, Long> sent) {
    Map<TopicPartition, OffsetAndMetadata> committed =
        cluster.answer(
            admin.listConsumerGroupOffsets(model.name()).partitionsToOffsetAndMetadata());
    return sent.entrySet().stream()
        .allMatch(
            each ->
                committed.get(each.getKey()) != null
                    && committed.get(each.getKey()).offset() > each.getValue());
  }

  /** Gives each request the place that it came from, by which the processor knows it. */
  static final class Reader extends ContextualProcessor<String, byte[], String, RoutedRecord> {
    @Override
    public void process(Record<String, byte[]> request) {
      RecordMetadata origin = context().recordMetadata().orElseThrow();
      if (request.key() != null) {
        context()
            .forward(
                request.withValue(
                    new RoutedRecord(
                        new TopicPartition(origin.topic(), origin.partition()),
                        origin.offset(),
                        request.timestamp(),
                        null,
                        null,
                        null,
                        false,
                        0)));
      }
    }
  }
}
