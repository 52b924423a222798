package dev.betastream.cli;

import dev.betastream.kafka.client.SeriesReset;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.UserText;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code betastream reset}. */
@Command(
    name = "reset",
    header = "Have one series start afresh.",
    description = "The service drops what the series has learnt, and its next record is step 1.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class ResetCommand extends Subcommand {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  @Mixin final ModelArgument modelFile = new ModelArgument();

  @Parameters(
      index = "1",
      paramLabel = "SERIES",
      description = "The series' name, as its results have it.")
  String series = "";

  @Mixin final ClusterOptions kafka = new ClusterOptions();

  @Override
  public void run() {
    String name = UserText.quoted(series);
    console()
        .note(
            switch (SeriesReset.request(kafka.namedOrLocal(), modelFile.read(), series, PATIENCE)) {
              case DONE -> "The series " + name + " starts afresh with its next record.";
              case QUEUED ->
                  "The request waits. The series "
                      + name
                      + " is reset once a service has caught up with its input.";
              case NO_SUCH_SERIES ->
                  throw new ModelException("the service has no state for a series " + name);
            });
  }
}
