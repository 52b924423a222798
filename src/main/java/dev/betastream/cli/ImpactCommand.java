package dev.betastream.cli;

import dev.betastream.io.text.TimeParser;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.UserText;
import dev.betastream.records.Impact;
import java.time.DateTimeException;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code betastream impact}. */
@Command(
    name = "impact",
    header = "Say what a change has cost or saved.",
    description =
        "Predicts a period from the rows before it, with its real regressors, and compares the"
            + " totals in the response's own units.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footerHeading = "%nExample:%n",
    footer = "  betastream impact model.yaml sales.csv --since 2026-03-03")
final class ImpactCommand extends Subcommand {
  @Option(
      names = "--since",
      required = true,
      paramLabel = "TIME",
      description = "The period's first time or index.")
  String since = "";

  @Option(
      names = "--until",
      paramLabel = "TIME",
      description = "Its last; a date covers its whole day. By default, the end of the file.")
  @Nullable String until;

  @Mixin final WholeFileOptions input = new WholeFileOptions();

  @Override
  public void run() {
    Model model = input.modelFile.read();
    if (!model.time().hasTime()) {
      throw new ModelException("impact is for a period of time, so the model needs time.field");
    }
    TimeParser parser = new TimeParser(model.time());
    long first = slot("--since", since, parser::slotOf);
    long last = until == null ? Long.MAX_VALUE : slot("--until", until, parser::lastSlotOf);
    if (last < first) {
      throw new ModelException("--until is before --since");
    }
    List<Impact> impacts =
        ModelKinds.of(model).impacts(model, input.open(console(), model), first, last);
    long empty = impacts.stream().filter(impact -> impact.getRows() == 0).count();
    if (empty == impacts.size()) {
      throw new ModelException(
          "no row of the period can be predicted; the file needs rows before --since to learn from,"
              + " and rows from it on");
    }
    try (Output output = input.format.open(console(), model, true)) {
      impacts.forEach(output::print);
    }
    if (empty > 0) {
      console()
          .note(
              empty
                  + " of "
                  + impacts.size()
                  + " series have no rows in the period, or too few before it");
    }
  }

  private static long slot(String option, String text, ToLongFunction<String> parse) {
    try {
      return parse.applyAsLong(text);
    } catch (DateTimeException e) {
      throw new ModelException(option + ": " + UserText.quoted(text) + " " + e.getMessage());
    }
  }
}
