package dev.betastream.io.modelfile;

import static java.util.Objects.requireNonNull;

import dev.betastream.io.text.CsvText;
import dev.betastream.io.text.TextFiles;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.text.UserText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * A small CSV file that a model names, such as its sites. Its errors give the file and the line.
 */
final class SideTable {
  private final Function<String, ModelException> errors;
  private final Path file;
  private final List<List<String>> rows = new ArrayList<>();
  private final List<Long> lines = new ArrayList<>();
  private final boolean decimalCommas;

  SideTable(Setting setting, Path folder) {
    this(folder.resolve(setting.text()), setting::error);
  }

  SideTable(Path file, Function<String, ModelException> errors) {
    this(file, errors, 1);
  }

  /** One that must have so many rows below its header. */
  SideTable(Path file, Function<String, ModelException> errors, int fewestRows) {
    this.errors = errors;
    this.file = file;
    try {
      String text = TextFiles.read(file);
      char delimiter = CsvText.delimiter(text.strip().lines().findFirst().orElse(""), names -> 0);
      decimalCommas = delimiter != ',';
      CSVParser parser = CSVParser.parse(text, CsvText.format(delimiter));
      for (CSVRecord record : parser) {
        if (record.stream().anyMatch(cell -> !cell.isBlank())) {
          rows.add(record.stream().map(String::strip).toList());
          lines.add(parser.getCurrentLineNumber());
        }
      }
    } catch (ModelException e) {
      throw errors.apply(requireNonNull(e.getMessage()));
    } catch (IOException | UncheckedIOException e) {
      throw errors.apply(file + " cannot be read: " + e.getMessage());
    }
    if (rows.size() <= fewestRows) {
      throw errors.apply(file + " has no rows below its header");
    }
  }

  /** The number of rows, the header included. */
  int size() {
    return rows.size();
  }

  List<String> header() {
    return rows.get(0);
  }

  /** The first column with one of these names, in any letter case; -1 if there is none. */
  int column(String... names) {
    return Arrays.stream(names)
        .flatMapToInt(
            name ->
                IntStream.range(0, header().size())
                    .filter(i -> header().get(i).equalsIgnoreCase(name)))
        .findFirst()
        .orElse(-1);
  }

  int required(String... names) {
    if (column(names) < 0) {
      throw errors.apply(
          file
              + " has no column "
              + UserText.quoted(names[0])
              + UserText.suggestion(names[0], header()));
    }
    return column(names);
  }

  /** Empty where the row is too short. */
  String text(int row, int column) {
    return column < rows.get(row).size() ? rows.get(row).get(column) : "";
  }

  double number(int row, int column) {
    String text = text(row, column);
    double number = DecimalParser.parse(decimalCommas ? text.replace(',', '.') : text);
    if (!Limits.isInRange(number)) {
      throw error(
          row,
          UserText.quoted(text)
              + " under "
              + UserText.quoted(text(0, column))
              + " is not a number");
    }
    return number;
  }

  ModelException error(int row, String fault) {
    return errors.apply(file + ", line " + lines.get(row) + ": " + fault);
  }
}
