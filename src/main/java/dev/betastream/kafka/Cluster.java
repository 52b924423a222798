package dev.betastream.kafka;

import dev.betastream.model.Model;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsConfig;

/**
 * How to reach Kafka, and the settings of every client.
 *
 * @param overrides the user's own client and Streams properties, which win over ours
 */
public record Cluster(String bootstrapServers, Map<String, String> overrides) {
  private static final int BATCH_BYTES = 256 * 1024;

  /**
   * A commit costs the same whatever it holds, and results wait for it: half a second is a delay
   * that no dashboard shows.
   */
  private static final long COMMIT_MILLIS = 500;

  /** Long enough for a busy cluster, and short enough for a mistyped address. */
  private static final int ADMIN_TIMEOUT_MILLIS = 15_000;

  public Admin admin() {
    Map<String, Object> settings = new HashMap<>();
    settings.put(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, ADMIN_TIMEOUT_MILLIS);
    settings.put(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, ADMIN_TIMEOUT_MILLIS);
    return connect(() -> Admin.create(withOverrides(settings, StreamsConfig.ADMIN_CLIENT_PREFIX)));
  }

  public KafkaProducer<String, byte[]> producer() {
    return producer(Map.of());
  }

  public KafkaProducer<String, byte[]> producer(Map<String, Object> own) {
    Map<String, Object> defaults = new HashMap<>(own);
    defaults.put(ProducerConfig.BATCH_SIZE_CONFIG, BATCH_BYTES);
    // A broker that is still making a topic can refuse the first batch and take the second, after
    // which the first is out of sequence for good (KAFKA-15591).
    defaults.put(ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, 1);
    Map<String, Object> settings = withOverrides(defaults, StreamsConfig.PRODUCER_PREFIX);
    return connect(
        () -> new KafkaProducer<>(settings, new StringSerializer(), new ByteArraySerializer()));
  }

  /** A consumer of committed records that belongs to no group. */
  public KafkaConsumer<byte[], byte[]> reader() {
    return reader(Map.of());
  }

  /** The same, with settings of its own that win over the user's. */
  public KafkaConsumer<byte[], byte[]> reader(Map<String, Object> own) {
    Map<String, Object> settings = withOverrides(Map.of(), StreamsConfig.CONSUMER_PREFIX);
    settings.keySet().removeIf(key -> key.startsWith("group."));
    settings.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    settings.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    settings.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    settings.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 100);
    settings.putAll(own);
    return connect(
        () ->
            new KafkaConsumer<>(
                settings, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
  }

  public Properties streams(Model model, Instance instance) {
    Properties settings = new Properties();
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    settings.put(StreamsConfig.ENSURE_EXPLICIT_INTERNAL_RESOURCE_NAMING_CONFIG, true);
    settings.put(StreamsConfig.STATE_DIR_CONFIG, instance.stateFolder().toString());
    settings.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, instance.threads());
    // Clients' settings are unprefixed, so that the user's win whether or not they have a prefix.
    settings.put(ProducerConfig.BATCH_SIZE_CONFIG, BATCH_BYTES);
    // Partitions are merged after the repartition, so no task need wait for an empty one.
    settings.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED);
    settings.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, COMMIT_MILLIS);
    // An outage of any length is waited out.
    settings.put(StreamsConfig.TASK_TIMEOUT_MS_CONFIG, Duration.ofDays(365).toMillis());
    // A partition that has been added holds up the others until Kafka Streams knows of it.
    settings.put(CommonClientConfigs.METADATA_MAX_AGE_CONFIG, 10_000);
    if (model.structure().closesSteps()) {
      // A large step closes within one transaction.
      settings.put(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, 120_000);
    }
    settings.put(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, BoundedRocksDbMemory.class);
    // A stable identity lets a killed instance resume without waiting to be missed.
    settings.put(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, instance.id());
    settings.putAll(overrides);
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, model.name());
    settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, bootstrapServers);
    return settings;
  }

  public long commitMillis() {
    String given = overrides.get(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG);
    return given != null && given.strip().matches("\\d{1,15}")
        ? Long.parseLong(given.strip())
        : COMMIT_MILLIS;
  }

  public boolean isExactlyOnce() {
    return !StreamsConfig.AT_LEAST_ONCE.equals(
        overrides.getOrDefault(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, "").strip());
  }

  /** What the user has given for the service's own consumer, with any prefix. */
  public String consumerSetting(String key, String fallback) {
    return Stream.of(StreamsConfig.MAIN_CONSUMER_PREFIX, StreamsConfig.CONSUMER_PREFIX, "")
        .map(prefix -> overrides.get(prefix + key))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(fallback);
  }

  /** Waits for an answer from the cluster. */
  public <T> T answer(Future<T> request) {
    try {
      return request.get();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof org.apache.kafka.common.errors.TimeoutException) {
        throw new ServiceException(
            "no answer from Kafka at " + bootstrapServers + "; is a broker running there?");
      }
      throw new ServiceException("Kafka at " + bootstrapServers + " refused", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ServiceException("interrupted");
    }
  }

  /** The overrides may hold passwords. */
  @Override
  public String toString() {
    return bootstrapServers;
  }

  private <T> T connect(Supplier<T> client) {
    try {
      return client.get();
    } catch (KafkaException e) {
      throw new ServiceException("cannot connect to Kafka at " + bootstrapServers, e);
    }
  }

  private Map<String, Object> withOverrides(Map<String, Object> defaults, String prefix) {
    Map<String, Object> settings = new HashMap<>(defaults);
    settings.putAll(overrides);
    overrides.forEach(
        (key, value) -> {
          if (key.startsWith(prefix)) {
            settings.put(key.substring(prefix.length()), value);
          }
        });
    settings.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, bootstrapServers);
    return settings;
  }
}
