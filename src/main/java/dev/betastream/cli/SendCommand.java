package dev.betastream.cli;

import dev.betastream.kafka.client.FileSender;
import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code betastream send}. */
@Command(
    name = "send",
    header = "Put a file's rows on a model's input topic.",
    description =
        "Each row becomes a JSON record keyed by its series. A file is sent in time order.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footerHeading = "%nExample:%n",
    footer = "  betastream send model.yaml sales.csv")
final class SendCommand extends Subcommand {
  @Mixin final ModelArgument modelFile = new ModelArgument();

  @Parameters(index = "1", paramLabel = "FILE", description = OrderOption.FILE_HELP)
  Path file = Path.of("");

  @Mixin final ClusterOptions kafka = new ClusterOptions();
  @Mixin final OrderOption order = new OrderOption();

  @Override
  public void run() {
    Model model = modelFile.read();
    FileSender.requireJsonInput(model);
    FileSender.Sent sent =
        FileSender.send(kafka.namedOrLocal(), model, order.open(console(), model, file));
    if (sent.rows() == 0) {
      throw new ModelException("the file has no rows");
    }
    console().report(sent);
    if (sent.late() == sent.rows()) {
      throw new ModelException(
          "all that was sent is late, so none of it will be used; to take in older rows, rebuild"
              + " under a new name");
    }
  }
}
