package dev.betastream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.kafka.ServiceException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.function.Consumer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** A real single-node Apache Kafka broker (KRaft) in this process, listening on loopback only. */
final class EmbeddedBroker implements AutoCloseable {
  static final int DEFAULT_PORT = 9092;

  private static final int NODE = 1;
  private static final String CONTROLLER = "CONTROLLER";

  private final KafkaRaftServer server;
  private final String address;

  /** Starts the broker on a folder that the caller has locked. */
  EmbeddedBroker(Path folder, int port) {
    this(folder, port, settings -> {});
  }

  /** The same, with its settings adjusted first. */
  EmbeddedBroker(Path folder, int port, Consumer<Properties> adjust) {
    address = "127.0.0.1:" + port;
    try {
      if (!Files.exists(folder.resolve("meta.properties"))) {
        format(folder);
      }
      Properties settings = settings(folder);
      adjust.accept(settings);
      server = new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
      server.startup();
    } catch (Exception e) {
      throw new ServiceException("the embedded broker did not start", e);
    }
  }

  String address() {
    return address;
  }

  void awaitStop() {
    server.awaitShutdown();
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }

  private static void format(Path folder) throws Exception {
    new Formatter()
        .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
        .setNodeId(NODE)
        .setClusterId(Uuid.randomUuid().toString())
        .addDirectory(folder.toString())
        .setMetadataLogDirectory(folder.toString())
        .setControllerListenerName(CONTROLLER)
        .setReleaseVersion(MetadataVersion.latestProduction())
        .run();
  }

  private Properties settings(Path folder) {
    String controller = "127.0.0.1:" + Ports.any();
    Properties settings = new Properties();
    settings.setProperty("process.roles", "broker,controller");
    settings.setProperty("node.id", Integer.toString(NODE));
    settings.setProperty("controller.quorum.voters", NODE + "@" + controller);
    settings.setProperty("controller.listener.names", CONTROLLER);
    settings.setProperty(
        "listeners", "PLAINTEXT://" + address + "," + CONTROLLER + "://" + controller);
    settings.setProperty("log.dirs", folder.toString());
    settings.setProperty("num.partitions", "6");
    // One node: with the default of three replicas, transactions would time out.
    for (String key :
        List.of(
            "offsets.topic.replication.factor",
            "offsets.topic.num.partitions",
            "transaction.state.log.replication.factor",
            "transaction.state.log.min.isr",
            "transaction.state.log.num.partitions")) {
      settings.setProperty(key, "1");
    }
    settings.setProperty("group.initial.rebalance.delay.ms", "0");
    // After a kill, the new broker must wait for the old one's session to end.
    settings.setProperty("broker.session.timeout.ms", "4000");
    settings.setProperty("broker.heartbeat.interval.ms", "500");
    // The default takes 128 MiB of a heap that is shared with the service.
    settings.setProperty("log.cleaner.dedupe.buffer.size", Integer.toString(32 << 20));
    return settings;
  }
}
