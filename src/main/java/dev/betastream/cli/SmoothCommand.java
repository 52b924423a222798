package dev.betastream.cli;

import dev.betastream.batch.Sample;
import dev.betastream.batch.fit.Fit;
import dev.betastream.batch.smooth.FixedIntervalSmoother;
import dev.betastream.model.Model;
import dev.betastream.model.Structure;
import dev.betastream.model.limits.ModelException;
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
    List<Fit> fits =
        WholeFileOptions.inParallel(
            console(), "Fitting", samples(model), sample -> Fit.of(model, sample, Fit.Method.ML));
    try (Output output = input.format.open(console(), model, true)) {
      fits.forEach(fit -> FixedIntervalSmoother.run(model, fit, output::print));
    }
    fits.forEach(
        fit ->
            fit.report()
                .getWarnings()
                .forEach(warning -> console().note(fit.subject() + ": " + warning)));
  }

  private List<Sample> samples(Model model) {
    if (model.structure() instanceof Structure.Network network && !network.pooled()) {
      return input.networks(console(), model, network).stream()
          .flatMap(each -> each.bySite().stream())
          .toList();
    }
    if (!(model.structure() instanceof Structure.Single)) {
      throw new ModelException("smooth is for a regression or a GSTAR; use fit or replay");
    }
    return input.regressions(console(), model);
  }
}
