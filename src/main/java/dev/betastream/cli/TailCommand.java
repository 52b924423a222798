package dev.betastream.cli;

import dev.betastream.kafka.Cluster;
import dev.betastream.kafka.Topics;
import dev.betastream.kafka.client.ResultReader;
import dev.betastream.model.Model;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code betastream tail}. */
@Command(
    name = "tail",
    header = "Print an output topic, decoded.",
    description = "Follows the committed results as they arrive.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footerHeading = "%nExample:%n",
    footer = "  betastream tail model.yaml --emit forecasts --from-beginning --once --format csv")
final class TailCommand extends Subcommand {
  @Mixin final ModelArgument modelFile = new ModelArgument();
  @Mixin final EmitOption emit = new EmitOption();
  @Mixin final FormatOption format = new FormatOption();

  @Option(
      names = "--from-beginning",
      description = "Start with the oldest result, not the next one.")
  boolean fromBeginning;

  @Option(
      names = "--once",
      description = "Print what the topic holds now, from its beginning, and exit.")
  boolean once;

  @Mixin final ClusterOptions kafka = new ClusterOptions();

  @Override
  public void run() {
    Model model = modelFile.read();
    Cluster cluster = kafka.namedOrLocal();
    Topics.requirePresent(cluster, emit.kind().topic(model));
    try (var reader = new ResultReader(cluster, model, emit.kind(), fromBeginning || once);
        Output output = format.open(console(), model, once)) {
      if (once) {
        reader.drain(output::print);
        return;
      }
      while (!Thread.currentThread().isInterrupted()) {
        reader.poll(output::print);
        output.flush();
      }
    }
  }
}
