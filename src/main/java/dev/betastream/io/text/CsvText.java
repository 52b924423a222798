package dev.betastream.io.text;

import dev.betastream.model.limits.Limits;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.ToLongFunction;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Rows and cells of CSV text. */
public final class CsvText {
  static final String DELIMITERS = ",;\t|";

  private CsvText() {}

  /** The delimiter under which a row's cells score best, and then that gives most cells. */
  public static char delimiter(String row, ToLongFunction<List<String>> score) {
    // With a single column, a comma in the data can only be a decimal one.
    char best = ';';
    for (char delimiter : (DELIMITERS + " ").toCharArray()) {
      long better = score.applyAsLong(cells(row, delimiter)) - score.applyAsLong(cells(row, best));
      // Names may have spaces in them, so those part cells only where nothing else does.
      boolean wins =
          delimiter == ' '
              ? better > 0 && cells(row, best).size() == 1
              : better > 0
                  || (better == 0 && cells(row, delimiter).size() > cells(row, best).size());
      best = wins ? delimiter : best;
    }
    return best;
  }

  public static CSVFormat format(char delimiter) {
    return CSVFormat.DEFAULT
        .builder()
        .setDelimiter(delimiter)
        .setIgnoreEmptyLines(false)
        .setIgnoreSurroundingSpaces(true)
        .setTrailingData(true)
        .setLenientEof(false)
        .get();
  }

  /** Without the spaces around it, the non-breaking kind too. */
  public static String trimmed(String cell) {
    return cell.indexOf('\u00A0') < 0
        ? cell.strip()
        : cell.replaceAll("^[\\s\u00A0]+|[\\s\u00A0]+$", "");
  }

  /** A line, or more if a quoted cell goes on; null at the end. */
  public static @Nullable String nextRow(BufferedReader text) throws IOException {
    StringBuilder row = new StringBuilder();
    boolean quoted = false;
    boolean mayOpen = true;
    for (int c = text.read(); c >= 0; c = text.read()) {
      if (!quoted && (c == '\n' || c == '\r')) {
        text.mark(1);
        if (c == '\r' && text.read() != '\n') {
          text.reset();
        }
        return row.toString();
      }
      quoted ^= c == '"' && (quoted || mayOpen);
      mayOpen =
          DELIMITERS.indexOf(c) >= 0
              || (mayOpen && c == ' ')
              || (c == '"' && !quoted && row.indexOf("\"") >= 0);
      if (row.append((char) c).length() > 2 * Limits.RECORD_BYTES) {
        throw new IOException("its first rows are too long, or a quote is not closed");
      }
    }
    return row.isEmpty() ? null : row.toString();
  }

  public static List<String> cells(String row, char delimiter) {
    try (CSVParser parser = CSVParser.parse(row, format(delimiter))) {
      return parser.stream().limit(1).flatMap(CSVRecord::stream).map(CsvText::trimmed).toList();
    } catch (IOException | UncheckedIOException e) {
      return List.of(row);
    }
  }
}
