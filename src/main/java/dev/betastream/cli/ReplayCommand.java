package dev.betastream.cli;

import dev.betastream.analysis.Backtest;
import dev.betastream.engine.Engine;
import dev.betastream.engine.Kind;
import dev.betastream.engine.Lanes;
import dev.betastream.format.FileFeed;
import dev.betastream.format.ModelDescription;
import dev.betastream.format.Tally;
import dev.betastream.format.TextFiles;
import dev.betastream.model.Model;
import dev.betastream.model.ModelException;
import dev.betastream.web.Report;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code betastream replay}. */
@Command(
    name = "replay",
    header = "Run a model on a file, with no broker.",
    description = "Gives, bit for bit, what 'run' gives for the same records in the same order.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footerHeading = "%nExample:%n",
    footer = "  betastream replay model.yaml sales.csv --emit forecasts --format csv")
final class ReplayCommand extends Subcommand {
  @Mixin final ModelArgument modelFile = new ModelArgument();

  @Parameters(index = "1", paramLabel = "FILE", description = OrderOption.FILE_HELP)
  Path file = Path.of("");

  @Mixin final EmitOption emit = new EmitOption();
  @Mixin final FormatOption format = new FormatOption();
  @Mixin final OrderOption order = new OrderOption();

  @Option(
      names = "--summary",
      description =
          "Print each series' scorecard instead: one-step errors, interval cover and log score,"
              + " beside least squares and the last value.")
  boolean summary;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description =
          "Write the dashboard's views as one self-contained page. Records are then printed only"
              + " with --emit.")
  @Nullable Path reportFile;

  @Override
  public void run() {
    Model model = modelFile.read();
    if (reportFile != null) {
      report(model, reportFile);
      return;
    }
    if (summary) {
      summarise(model);
      return;
    }
    if (emit.kind() == Kind.FORECASTS) {
      ModelDescription.caveat(model).ifPresent(console()::note);
    }
    boolean live = OrderOption.isStandardInput(file);
    Tally tally;
    try (Output output = format.open(console(), model, true)) {
      tally =
          FileFeed.replay(
              model,
              order.open(console(), model, file),
              emit.kind(),
              result -> {
                output.print(result);
                if (live) {
                  output.flush();
                }
              });
    }
    console().report(tally);
  }

  private void summarise(Model model) {
    if (emit.given != null) {
      throw new ModelException("--summary prints scorecards, so it cannot go with --emit");
    }
    Lanes lanes = Backtest.lanes(model);
    console().report(FileFeed.run(model, order.open(console(), model, file), lanes, result -> {}));
    try (Output output = format.open(console(), model, true)) {
      Backtest.scorecards(lanes).forEach(output::print);
    }
  }

  private void report(Model model, Path target) {
    if (summary || !target.toString().matches("(?i).*\\.html?")) {
      throw new ModelException(
          summary ? "--report cannot go with --summary" : "the report's name must end in .html");
    }
    TextFiles.requireWritable(target);
    Report report = new Report(model);
    try (Output output = format.open(console(), model, true)) {
      console()
          .report(
              FileFeed.run(
                  model,
                  order.open(console(), model, file),
                  new Lanes(new Engine(model, EnumSet.allOf(Kind.class))),
                  result -> {
                    if (emit.given != null) {
                      emit.given.select(result, output::print);
                    }
                    report.take(result);
                  }));
      Files.writeString(target, report.html());
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write " + target + ": " + e.getMessage(), e);
    }
    console().note("Wrote " + target);
  }
}
