package dev.betastream.cli;

import dev.betastream.io.modelfile.ModelProposal;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code betastream init}. */
@Command(
    name = "init",
    header = "Propose a model file from a data file.",
    description =
        "Guesses the time, the series, the response and the regressors, and prints a model that"
            + " runs as it stands.",
    abbreviateSynopsis = true,
    footerHeading = "%nExample:%n",
    footer = "  betastream init sales.csv > model.yaml")
final class InitCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "FILE", description = "A CSV or JSON Lines file.")
  Path file = Path.of("");

  @Override
  public void run() {
    console().println(ModelProposal.of(file));
  }
}
