package dev.betastream.cli;

import dev.betastream.io.datafile.DataFile;
import dev.betastream.model.Model;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** How a data file is opened. */
final class OrderOption {
  static final String FILE_HELP = "A CSV or JSON Lines file, or - for standard input.";

  @Option(
      names = "--arrival-order",
      description = "Take the file's rows as they come, not in time order.")
  boolean arrivalOrder;

  DataFile open(Console console, Model model, Path file) {
    return isStandardInput(file)
        ? DataFile.of(model, console.in())
        : DataFile.of(model, file, arrivalOrder);
  }

  static boolean isStandardInput(Path file) {
    return file.toString().equals("-");
  }
}
