package dev.betastream.kafka;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** The records that a topic holds at one moment, and whether a service has committed them all. */
final class Backlog implements AutoCloseable {
  private final Cluster cluster;
  private final String group;
  private final Admin admin;
  private final KafkaConsumer<byte[], byte[]> probe;
  private final Map<TopicPartition, Long> ends;
  private Map<TopicPartition, OffsetAndMetadata> lastCommitted = Map.of();

  Backlog(Cluster cluster, String group, String topic) {
    this.cluster = cluster;
    this.group = group;
    admin = cluster.admin();
    probe = cluster.reader();
    ends = Topics.ends(cluster, Topics.partitions(probe, topic));
  }

  boolean isCleared() {
    Map<TopicPartition, OffsetAndMetadata> committed =
        cluster.answer(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata());
    ends.entrySet().removeIf(end -> offsetOf(committed, end.getKey()) >= end.getValue());
    if (committed.equals(lastCommitted)) {
      ends.entrySet()
          .removeIf(
              end ->
                  holdsNoRecord(end.getKey(), offsetOf(committed, end.getKey()), end.getValue()));
    }
    lastCommitted = committed;
    return ends.isEmpty();
  }

  @Override
  public void close() {
    probe.close();
    admin.close();
  }

  /** Transaction markers and aborted records take up offsets that a service may never commit. */
  private boolean holdsNoRecord(TopicPartition partition, long from, long end) {
    probe.assign(List.of(partition));
    probe.seek(partition, from);
    var records = probe.poll(Duration.ofMillis(250)).records(partition);
    return records.isEmpty() ? probe.position(partition) >= end : records.get(0).offset() >= end;
  }

  private static long offsetOf(
      Map<TopicPartition, OffsetAndMetadata> committed, TopicPartition partition) {
    OffsetAndMetadata offset = committed.get(partition);
    return offset == null ? 0 : offset.offset();
  }
}
