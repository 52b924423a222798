package dev.betastream.io.text;

import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.UserText;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/**
 * A CSV file's header, found below any title rows.
 *
 * @param names the columns, with the model's spelling of those that it needs
 * @param line the header's own, counted from one
 */
public record CsvHeader(List<String> names, char delimiter, long line) {
  private static final String DELIMITERS = ",;\t|";
  private static final int MOST_TITLE_ROWS = 100;

  /** Takes the first row that has every needed column. Null if there are no rows at all. */
  public static @Nullable CsvHeader find(BufferedReader text, String source, List<String> needed)
      throws IOException {
    Map<String, String> byKey = new HashMap<>();
    needed.forEach(name -> byKey.put(keyOf(name), name));
    CsvHeader best = null;
    long bestMatches = -1;
    long line = 0;
    for (String row = nextRow(text); row != null && line < MOST_TITLE_ROWS; row = nextRow(text)) {
      line += Math.max(1, row.lines().count());
      CsvHeader header =
          split(
              row,
              line,
              names ->
                  names.stream()
                      .map(CsvHeader::keyOf)
                      .filter(byKey::containsKey)
                      .distinct()
                      .count());
      long matches =
          header.names.stream().map(CsvHeader::keyOf).filter(byKey::containsKey).distinct().count();
      if (matches == byKey.size()) {
        return header.respelt(source, needed);
      }
      if (!row.isBlank()
          && (matches > bestMatches
              || (best != null
                  && matches == bestMatches
                  && header.names.size() > best.names.size()))) {
        best = header;
        bestMatches = matches;
      }
    }
    return best == null ? null : best.respelt(source, needed);
  }

  /** The row under the delimiter that scores best, and then that gives most cells. */
  public static CsvHeader split(String row, long line, ToLongFunction<List<String>> score) {
    // With a single column, a comma in the data can only be a decimal one.
    CsvHeader best = new CsvHeader(cells(row, ';'), ';', line);
    for (int i = 0; i < DELIMITERS.length(); i++) {
      char delimiter = DELIMITERS.charAt(i);
      List<String> names = cells(row, delimiter);
      long better = score.applyAsLong(names) - score.applyAsLong(best.names);
      best =
          better > 0 || (better == 0 && names.size() > best.names.size())
              ? new CsvHeader(names, delimiter, line)
              : best;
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

  private CsvHeader respelt(String source, List<String> needed) {
    List<String> respelt = new ArrayList<>(names);
    Map<String, List<Integer>> byKey =
        IntStream.range(0, names.size())
            .boxed()
            .collect(Collectors.groupingBy(i -> keyOf(names.get(i))));
    for (String field : needed) {
      List<Integer> alike = byKey.getOrDefault(keyOf(field), List.of());
      List<Integer> exact = alike.stream().filter(i -> names.get(i).equals(field)).toList();
      List<Integer> found =
          exact.isEmpty()
              ? alike.stream().filter(i -> !needed.contains(names.get(i))).toList()
              : exact;
      if (found.isEmpty()) {
        throw new ModelException(
            source
                + " has no column "
                + UserText.quoted(field)
                + UserText.suggestion(field, new LinkedHashSet<>(names)));
      }
      if (found.size() > 1) {
        throw new ModelException(source + " has two columns named " + UserText.quoted(field));
      }
      respelt.set(found.get(0), field);
    }
    return new CsvHeader(respelt, delimiter, line);
  }

  public static List<String> cells(String row, char delimiter) {
    try (CSVParser parser = CSVParser.parse(row, format(delimiter))) {
      return parser.stream().limit(1).flatMap(CSVRecord::stream).map(CsvHeader::trimmed).toList();
    } catch (IOException | UncheckedIOException e) {
      return List.of(row);
    }
  }

  private static String keyOf(String name) {
    return Normalizer.normalize(trimmed(name), Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
  }
}
