package dev.betastream.cli;

import dev.betastream.batch.fit.Fit;
import dev.betastream.batch.smooth.FixedIntervalSmoother;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.kinds.WholeFile;
import dev.betastream.model.Model;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code betastream smooth}. */
@Command(
    name = "smooth",
    header = "Estimate each coefficient's path from a whole file.",
    description =
        "Prints an estimate for each row, given the rows before and after it. Numbers that are left"
            + " to auto are fitted first.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footerHeading = "%nExample:%n",
    footer = "  betastream smooth model.yaml sales.csv --format csv")
final class SmoothCommand extends Subcommand {
  @Mixin final WholeFileOptions input = new WholeFileOptions();

  @Override
  public void run() {
    Model model = input.modelFile.read();
    WholeFile file = input.open(console(), model);
    List<Fit> fits =
        file.inParallel(
            "Fitting",
            ModelKinds.of(model).regressions(model, file),
            sample -> Fit.of(sample, Fit.Method.ML));
    try (Output output = input.format.open(console(), model, true)) {
      fits.forEach(fit -> FixedIntervalSmoother.run(fit, output::print));
    }
    fits.forEach(
        fit ->
            fit.report()
                .getWarnings()
                .forEach(warning -> console().note(fit.subject() + ": " + warning)));
  }
}
