package dev.betastream.cli;

import dev.betastream.batch.backtest.Backtest;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.engine.ResultKind;
import dev.betastream.io.datafile.FileFeed;
import dev.betastream.io.datafile.RecordCounts;
import dev.betastream.io.print.ModelDescription;
import dev.betastream.io.text.TextFiles;
import dev.betastream.kinds.ModelKind;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import dev.betastream.web.HtmlReport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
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
    if (emit.kind() == ResultKind.FORECASTS) {
      ModelDescription.caveat(model).ifPresent(console()::note);
    }
    boolean live = OrderOption.isStandardInput(file);
    RecordCounts counts;
    try (Output output = format.open(console(), model, true)) {
      counts =
          FileFeed.replay(
              ModelKinds.engine(model, Set.of(emit.kind())),
              order.open(console(), model, file),
              emit.kind(),
              result -> {
                output.print(result);
                if (live) {
                  output.flush();
                }
              });
    }
    console().report(counts);
  }

  private void summarise(Model model) {
    if (emit.given != null) {
      throw new ModelException("--summary prints scorecards, so it cannot go with --emit");
    }
    ModelKind kind = ModelKinds.of(model);
    if (!kind.predictsInEstimates()) {
      throw new ModelException(
          "--summary scores the predictions in estimates, which only a regression or a GSTAR has");
    }
    InMemorySeries allSeries =
        Backtest.allSeries(model, (any, parameters) -> kind.estimators(any, parameters, false));
    console()
        .report(FileFeed.run(model, order.open(console(), model, file), allSeries, result -> {}));
    try (Output output = format.open(console(), model, true)) {
      Backtest.scorecards(allSeries).forEach(output::print);
    }
  }

  private void report(Model model, Path target) {
    if (summary || !target.toString().matches("(?i).*\\.html?")) {
      throw new ModelException(
          summary ? "--report cannot go with --summary" : "the report's name must end in .html");
    }
    TextFiles.requireWritable(target);
    HtmlReport report = new HtmlReport(model);
    try (Output output = format.open(console(), model, true)) {
      console()
          .report(
              FileFeed.run(
                  model,
                  order.open(console(), model, file),
                  new InMemorySeries(ModelKinds.engine(model, EnumSet.allOf(ResultKind.class))),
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
