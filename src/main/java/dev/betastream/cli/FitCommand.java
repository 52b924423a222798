package dev.betastream.cli;

import dev.betastream.analysis.Fit;
import dev.betastream.format.FittedModelFile;
import dev.betastream.format.Printer;
import dev.betastream.model.Model;
import dev.betastream.model.ModelException;
import dev.betastream.model.Specification;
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
  @Mixin final WholeFile input = new WholeFile();

  @Option(
      names = "--method",
      paramLabel = "METHOD",
      description =
          "ml, for maximum likelihood (the default); or reinsel, cooley-prescott or two-step, for a"
              + " random-walk intercept with constant slopes.")
  Fit.Method method = Fit.Method.ML;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write a model file with each series' numbers.")
  @Nullable Path out;

  @Override
  public void run() {
    Model model = input.modelFile.read();
    if (out != null) {
      FittedModelFile.requireWritable(out);
      if (out.toAbsolutePath().normalize().equals(input.file.toAbsolutePath().normalize())) {
        throw new ModelException("--out would overwrite the data file");
      }
    }
    List<Fit> fits =
        input.forEachSeries(console(), model, "Fitting", sample -> Fit.of(model, sample, method));
    if (out != null) {
      Map<String, Specification> fitted = new HashMap<>();
      fits.forEach(fit -> fitted.put(fit.report().getSeries(), fit.specification()));
      FittedModelFile.write(input.modelFile.file, model, fitted, out);
    }
    try (Output output = new Output(console(), input.format.style, true)) {
      fits.forEach(fit -> output.print(fit.report()));
    }
    if (input.format.style == Printer.Style.TABLE) {
      fits.forEach(fit -> noteWarnings(console(), fit));
    }
    if (out != null) {
      console().note("Wrote " + out + ", with the numbers of " + fits.size() + " series.");
    }
  }

  static void noteWarnings(Console console, Fit fit) {
    fit.report()
        .getWarnings()
        .forEach(warning -> console.note(fit.report().getSeries() + ": " + warning));
  }
}
