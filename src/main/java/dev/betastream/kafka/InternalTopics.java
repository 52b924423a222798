package dev.betastream.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.model.Model;
import org.apache.kafka.common.utils.Utils;

/** The names of a model's internal topics. They are fixed, since stored state is found by them. */
public final class InternalTopics {
  /** The state store's name, from which Kafka Streams names the changelog. */
  public static final String STORE = "series";

  /** The repartition node's name, from which Kafka Streams names its topic. */
  public static final String REPARTITION = "by-series";

  private InternalTopics() {}

  public static String resets(Model model) {
    return model.name() + "-resets";
  }

  public static String repartition(Model model) {
    return model.name() + "-" + REPARTITION + "-repartition";
  }

  public static String changelog(Model model) {
    return model.name() + "-" + STORE + "-changelog";
  }

  /** Where Kafka's Java producer, and so the repartition, puts a series. */
  public static int partitionOf(String series, int partitions) {
    return Utils.toPositive(Utils.murmur2(series.getBytes(UTF_8))) % partitions;
  }
}
