package dev.betastream.cli;

import dev.betastream.batch.fit.Fit;
import dev.betastream.batch.fit.NetworkFit;
import dev.betastream.batch.fit.PanelFit;
import dev.betastream.io.datafile.FileFeed;
import dev.betastream.io.modelfile.FittedModelFile;
import dev.betastream.io.print.Printer;
import dev.betastream.io.text.TextFiles;
import dev.betastream.model.Model;
import dev.betastream.model.Structure;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.limits.ModelException;
import dev.betastream.records.FitReport;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code betastream fit}. */
@Command(
    name = "fit",
    header = "Estimate a model's variances from a whole file.",
    description =
        "Finds, for each series, the numbers that the model leaves to auto. Every row is used as it"
            + " is, outliers too.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footerHeading = "%nExample:%n",
    footer = "  betastream fit model.yaml sales.csv --out fitted.yaml")
final class FitCommand extends Subcommand {
  @Mixin final WholeFileOptions input = new WholeFileOptions();

  @Option(
      names = "--method",
      paramLabel = "METHOD",
      description =
          "ml, for maximum likelihood (the default); reinsel, cooley-prescott or two-step, for a"
              + " random-walk intercept with constant slopes; for a network, ls (its default), gls"
              + " or ml.")
  Fit.@Nullable Method method;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write a model file with each series' numbers.")
  @Nullable Path out;

  @Override
  public void run() {
    Model model = input.modelFile.read();
    if (model.structure() instanceof Structure.Single) {
      fitRegressions(model, method == null ? Fit.Method.ML : method);
      return;
    }
    if (out != null) {
      throw new ModelException(
          "--out writes a regression's variances; a network or panel needs none");
    }
    if (model.structure() instanceof Structure.Panel panel) {
      if (method != null
          && (method != Fit.Method.ML || panel.estimator() != Structure.Estimator.RANDOM)) {
        throw new ModelException("a panel's method follows from its estimator; leave --method out");
      }
      PanelFit fit = new PanelFit(model, panel);
      console()
          .report(
              FileFeed.run(
                  model,
                  input.order.open(console(), model, input.file),
                  fit.allSeries(),
                  fit::take));
      print(WholeFileOptions.inParallel(console(), "Fitting", fit.series(), fit::report));
      return;
    }
    Structure.Network network = (Structure.Network) model.structure();
    Fit.Method chosen = method == null ? Fit.Method.LS : method;
    print(
        WholeFileOptions.inParallel(
            console(),
            "Fitting",
            input.networks(console(), model, network),
            each -> NetworkFit.of(model, network, each, chosen)));
  }

  private void fitRegressions(Model model, Fit.Method chosen) {
    if (out != null) {
      TextFiles.requireWritable(out);
      if (out.toAbsolutePath().normalize().equals(input.file.toAbsolutePath().normalize())) {
        throw new ModelException("--out would overwrite the data file");
      }
    }
    List<Fit> fits =
        WholeFileOptions.inParallel(
            console(),
            "Fitting",
            input.regressions(console(), model),
            sample -> Fit.of(model, sample, chosen));
    if (out != null) {
      Map<String, FilterSpecification> fitted = new HashMap<>();
      fits.forEach(fit -> fitted.put(fit.report().getSeries(), fit.specification()));
      FittedModelFile.write(input.modelFile.file, model, fitted, out);
    }
    print(fits.stream().map(Fit::report).toList());
    if (out != null) {
      console().note("Wrote " + out + ", with the numbers of " + fits.size() + " series.");
    }
  }

  private void print(List<FitReport> reports) {
    try (Output output = new Output(console(), input.format.style, true)) {
      reports.forEach(output::print);
    }
    if (input.format.style == Printer.Style.TABLE) {
      reports.forEach(
          report ->
              report
                  .getWarnings()
                  .forEach(warning -> console().note(report.getSeries() + ": " + warning)));
    }
  }
}
