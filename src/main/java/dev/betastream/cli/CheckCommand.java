package dev.betastream.cli;

import dev.betastream.engine.Kind;
import dev.betastream.format.DataFile;
import dev.betastream.format.FileFeed;
import dev.betastream.format.ModelDescription;
import dev.betastream.format.Tally;
import dev.betastream.format.Text;
import dev.betastream.model.Digits;
import dev.betastream.model.Model;
import dev.betastream.model.ModelException;
import dev.betastream.model.Structure;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import dev.betastream.streams.Service;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code betastream check}. */
@Command(
    name = "check",
    header = "Validate a model, and say in words what it is.",
    description =
        "With a file, it also tries every row, and says what cannot be used or determined.",
    abbreviateSynopsis = true)
final class CheckCommand extends Subcommand {
  @Mixin final ModelArgument modelFile = new ModelArgument();

  @Parameters(index = "1", arity = "0..1", paramLabel = "FILE", description = OrderOption.FILE_HELP)
  @Nullable Path file;

  @Mixin final OrderOption order = new OrderOption();

  @Override
  public void run() {
    Model model = modelFile.read();
    ModelDescription.of(model).forEach(console()::println);
    try {
      Service.requireFit(model);
    } catch (ModelException e) {
      console().println("It runs on files only: " + e.getMessage() + ".");
    }
    if (file != null) {
      tryFile(model, order.open(console(), model, file));
    }
  }

  private void tryFile(Model model, DataFile data) {
    Map<List<String>, List<Coefficient>> latest = new HashMap<>();
    Set<String> series = new HashSet<>();
    Tally tally =
        FileFeed.replay(
            model,
            data,
            Kind.ESTIMATES,
            result -> {
              Estimate estimate = (Estimate) result;
              series.add(estimate.getSeries());
              latest.put(
                  Arrays.asList(estimate.getSeries(), estimate.getSite()),
                  estimate.getCoefficients());
            });
    console().report(tally);
    console()
        .println(
            Text.printable(data.name())
                + " has "
                + Digits.counted(tally.accepted(), "usable row")
                + " in "
                + series.size()
                + " series.");
    latest.values().stream()
        .flatMap(List::stream)
        .filter(coefficient -> coefficient.getValue() == null)
        .collect(Collectors.groupingBy(Coefficient::getName, TreeMap::new, Collectors.counting()))
        .forEach(
            (name, count) ->
                console()
                    .println(
                        "The data do not determine "
                            + Text.printable(name)
                            + " in "
                            + (model.structure() instanceof Structure.Network
                                ? Digits.counted(count, "site")
                                : count + " series")
                            + ": there are too few rows, or its regressor is always zero or"
                            + " follows from the others."));
  }
}
