package dev.betastream.cli;

import dev.betastream.analysis.Diagnostics;
import dev.betastream.format.TimeParser;
import dev.betastream.model.Model;
import dev.betastream.model.ModelException;
import dev.betastream.records.Diagnosis;
import java.time.DateTimeException;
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
            + " the model's errors (Ljung-Box).",
    sortOptions = false,
    abbreviateSynopsis = true,
    footerHeading = "%nExample:%n",
    footer = "  betastream diagnose model.yaml sales.csv --break 2024-03-01")
final class DiagnoseCommand extends Subcommand {
  @Mixin final WholeFile input = new WholeFile();

  @Option(
      names = "--break",
      paramLabel = "TIME",
      description =
          "Add Chow's test for a break whose first row has this time, or this step if the model has"
              + " no time.")
  @Nullable String breakTime;

  @Override
  public void run() {
    Model model = input.modelFile.read();
    Long slot = breakTime == null ? null : slotOf(model, breakTime);
    List<Diagnosis> diagnoses =
        input.forEachSeries(
            console(), model, "Testing", sample -> Diagnostics.of(model, sample, slot));
    try (Output output = input.format.open(console(), model, true)) {
      diagnoses.forEach(output::print);
    }
  }

  private static Long slotOf(Model model, String time) {
    try {
      return new TimeParser(model.time()).slotOf(time);
    } catch (DateTimeException e) {
      throw new ModelException("--break: " + e.getMessage());
    }
  }
}
