package dev.betastream.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code betastream broker}. */
@Command(
    name = "broker",
    header = "Run the embedded Kafka broker alone.",
    description =
        "A real single-node broker on loopback, for trying several instances of 'run' against one"
            + " cluster.",
    sortOptions = false)
final class BrokerCommand extends Subcommand {
  @Option(
      names = "--broker-port",
      paramLabel = "PORT",
      description = "9092 by default, and 0 picks a free one.")
  @Nullable Integer port;

  @Option(
      names = "--data-dir",
      paramLabel = "FOLDER",
      description = "Where its data are kept; ./betastream-data by default.")
  Path dataFolder = DataFolder.DEFAULT;

  @Override
  public void run() {
    try (Resources resources = new Resources(console())) {
      DataFolder folder = resources.start(() -> DataFolder.at(dataFolder));
      Path data = folder.claimBroker();
      int chosen = Ports.choose(port, EmbeddedBroker.DEFAULT_PORT, false, "--broker-port");
      EmbeddedBroker broker = resources.start(() -> new EmbeddedBroker(data, chosen));
      console()
          .note(
              "Kafka broker at "
                  + broker.address()
                  + ", with its data in "
                  + folder.root()
                  + ". Ctrl-C stops it.");
      broker.awaitStop();
    }
  }
}
