package dev.betastream.cli;

import dev.betastream.io.text.TextFiles;
import dev.betastream.kafka.Cluster;
import dev.betastream.model.limits.ModelException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which Kafka cluster to use, and how to talk to it. */
final class ClusterOptions {
  @Option(
      names = "--bootstrap-servers",
      paramLabel = "HOST:PORT",
      description = "Your Kafka cluster, in place of the embedded broker at localhost:9092.")
  @Nullable String bootstrapServers;

  @Option(
      names = "--kafka-config",
      paramLabel = "FILE",
      description = "A properties file of Kafka client and Streams settings, such as TLS and SASL.")
  @Nullable Path configFile;

  /** The cluster that the user named, by the flag or in the file. */
  @Nullable Cluster named() {
    String servers =
        bootstrapServers != null ? bootstrapServers : overrides().get("bootstrap.servers");
    return servers == null ? null : at(servers);
  }

  Cluster namedOrLocal() {
    Cluster named = named();
    return named != null ? named : at("localhost:" + EmbeddedBroker.DEFAULT_PORT);
  }

  Cluster at(String servers) {
    return new Cluster(servers, overrides());
  }

  private Map<String, String> overrides() {
    Properties properties = new Properties();
    if (configFile != null) {
      String text = TextFiles.read(configFile);
      try {
        properties.load(new StringReader(text));
      } catch (IOException | IllegalArgumentException e) {
        throw new ModelException(configFile + " is not a properties file: " + e.getMessage());
      }
    }
    return properties.stringPropertyNames().stream()
        .collect(Collectors.toMap(name -> name, properties::getProperty));
  }
}
