package dev.betastream.kafka;

import dev.betastream.engine.ResultKind;
import dev.betastream.model.Model;
import dev.failsafe.Failsafe;
import dev.failsafe.RetryPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TopicExistsException;

/** Looks up topics, and creates those that are absent. */
public final class Topics {
  private Topics() {}

  /** Creates a model's input and output topics, where they are absent. */
  public static void create(Cluster cluster, Model model) {
    Stream<String> outputs = ResultKind.writtenBy(model).stream().map(kind -> kind.topic(model));
    createInput(cluster, model.input().topics(), model.partitions());
    create(cluster, outputs.toList(), model.partitions(), Map.of());
  }

  /**
   * The topic of resets feeds the same tasks as the series' records, so it must have as many
   * partitions.
   */
  public static void createResets(Cluster cluster, Model model) {
    String topic = InternalTopics.resets(model);
    try (KafkaConsumer<?, ?> reader = cluster.reader()) {
      int tasks =
          model.input().keyed()
              ? partitions(reader, model.input().topics().get(0)).size()
              : model.partitions();
      create(cluster, List.of(topic), tasks, Map.of());
      if (partitions(reader, topic).size() != tasks) {
        throw new ServiceException(
            "%s must have %d partitions; delete it, and it is made anew".formatted(topic, tasks));
      }
    }
  }

  /** An input topic keeps its records, since a model is rebuilt from them. */
  public static void createInput(Cluster cluster, List<String> names, int partitions) {
    create(cluster, names, partitions, Map.of(TopicConfig.RETENTION_MS_CONFIG, "-1"));
  }

  private static void create(
      Cluster cluster, List<String> names, int partitions, Map<String, String> settings) {
    try (Admin admin = cluster.admin()) {
      // Asked first, since a user may have the right to use topics but not to create them.
      Set<String> present = cluster.answer(admin.listTopics().names());
      List<NewTopic> absent =
          names.stream()
              .filter(name -> !present.contains(name))
              .map(
                  name ->
                      new NewTopic(name, Optional.of(partitions), Optional.empty())
                          .configs(settings))
              .toList();
      for (Future<Void> created : admin.createTopics(absent).values().values()) {
        try {
          cluster.answer(created);
        } catch (ServiceException e) {
          boolean madeMeanwhile =
              e.getCause() != null && e.getCause().getCause() instanceof TopicExistsException;
          if (!madeMeanwhile) {
            throw e;
          }
        }
      }
    }
  }

  /**
   * The partitions' high watermarks. A consumer's own end offsets would stop short of a transaction
   * that is committed, but whose markers are still on their way.
   */
  public static Map<TopicPartition, Long> ends(Cluster cluster, List<TopicPartition> partitions) {
    try (Admin admin = cluster.admin()) {
      return offsets(
          cluster, admin, partitions, OffsetSpec.latest(), IsolationLevel.READ_UNCOMMITTED);
    }
  }

  public static Map<TopicPartition, Long> offsets(
      Cluster cluster,
      Admin admin,
      List<TopicPartition> partitions,
      OffsetSpec spec,
      IsolationLevel isolation) {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    if (!partitions.isEmpty()) {
      Map<TopicPartition, OffsetSpec> asked =
          partitions.stream().collect(Collectors.toMap(each -> each, each -> spec));
      cluster
          .answer(admin.listOffsets(asked, new ListOffsetsOptions(isolation)).all())
          .forEach((partition, found) -> offsets.put(partition, found.offset()));
    }
    return offsets;
  }

  public static List<TopicPartition> partitions(Cluster cluster, Admin admin, List<String> topics) {
    List<TopicPartition> partitions = new ArrayList<>();
    cluster
        .answer(admin.describeTopics(topics).allTopicNames())
        .forEach(
            (topic, described) ->
                described
                    .partitions()
                    .forEach(each -> partitions.add(new TopicPartition(topic, each.partition()))));
    return partitions;
  }

  public static void requirePresent(Cluster cluster, String topic) {
    try (Admin admin = cluster.admin()) {
      if (!cluster.answer(admin.listTopics().names()).contains(topic)) {
        throw new ServiceException(
            "Kafka at " + cluster + " has no topic " + topic + "; 'betastream run' creates it");
      }
    }
  }

  /** The partitions of a topic that exists, or that has been created and will soon be known. */
  public static List<TopicPartition> partitions(KafkaConsumer<?, ?> consumer, String topic) {
    RetryPolicy<List<PartitionInfo>> untilKnown =
        RetryPolicy.<List<PartitionInfo>>builder()
            .handleIf((found, failure) -> found != null && found.isEmpty())
            .withDelay(Duration.ofMillis(100))
            .withMaxAttempts(300)
            .build();
    List<PartitionInfo> found = Failsafe.with(untilKnown).get(() -> consumer.partitionsFor(topic));
    if (found.isEmpty()) {
      throw new ServiceException("the topic " + topic + " does not exist");
    }
    return found.stream().map(info -> new TopicPartition(topic, info.partition())).toList();
  }
}
