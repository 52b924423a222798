package dev.betastream.cli;

import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import dev.betastream.records.Diagnosis;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code betastream diagnose}. */
@Command(
    name = "diagnose",
    header = "Test a model on a whole file.",
    description =
        "Tests each series for stability (CUSUM, CUSUM of squares, Chow) and for structure left in"
            + " the model's errors (Ljung-Box). For a network it gives portmanteau tests,"
            + " space-time autocorrelations and a suggested order.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footerHeading = "%nExample:%n",
    footer = "  betastream diagnose model.yaml sales.csv --break 2024-03-01")
final class DiagnoseCommand extends Subcommand {
  private static final int MOST_LAGS = 100;

  @Mixin final WholeFileOptions input = new WholeFileOptions();

  @Option(
      names = "--break",
      paramLabel = "TIME",
      description =
          "Add Chow's test for a break whose first row has this time, or this step if the model has"
              + " no time.")
  @Nullable String breakTime;

  @Option(
      names = "--lags",
      paramLabel = "N",
      description = "How many steps back to look for structure; 10 by default.")
  int lags = 10;

  @Override
  public void run() {
    Model model = input.modelFile.read();
    if (lags < 1 || lags > MOST_LAGS) {
      throw new ModelException("--lags must be from 1 to " + MOST_LAGS);
    }
    List<Diagnosis> diagnoses =
        ModelKinds.of(model).diagnose(model, input.open(console(), model), breakTime, lags);
    try (Output output = new Output(console(), input.format.style, true)) {
      diagnoses.forEach(output::print);
    }
  }
}
