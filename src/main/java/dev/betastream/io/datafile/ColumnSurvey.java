package dev.betastream.io.datafile;

import dev.betastream.io.text.CsvHeader;
import dev.betastream.io.text.TextFiles;
import dev.betastream.io.wire.Fields;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.limits.Rejection;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;

/** The first rows of a data file, column by column, read with no model to go by. */
public final class ColumnSurvey {
  private static final int MOST_CELLS = 1_000_000;

  public final Map<String, List<String>> columns = new LinkedHashMap<>();
  public char delimiter = ',';
  private int rows;

  public ColumnSurvey(Path file) {
    try (BufferedReader text = TextFiles.reader(TextFiles.open(file), file.toString(), null)) {
      if (JsonLines.looksLikeJson(text)) {
        JsonLines.read(text, this::addJson);
      } else {
        readCsv(text);
      }
    } catch (IOException e) {
      throw TextFiles.unreadable(file.toString(), e);
    }
    if (rows == 0) {
      throw new ModelException(file + " has no rows");
    }
  }

  public int rows() {
    return rows;
  }

  /** The header is the first row with as many filled cells as most of the first rows have. */
  private void readCsv(BufferedReader text) throws IOException {
    List<String> lines = new ArrayList<>();
    long characters = 0;
    for (String row = CsvHeader.nextRow(text);
        row != null && characters < 8L * MOST_CELLS;
        row = CsvHeader.nextRow(text)) {
      lines.add(row);
      characters += row.length() + 8;
    }
    List<String> first = lines.stream().filter(line -> !line.isBlank()).limit(200).toList();
    long best = 0;
    for (char candidate : new char[] {';', '\t', '|', ','}) {
      long split =
          first.stream().filter(line -> CsvHeader.cells(line, candidate).size() > 1).count();
      delimiter = split > best ? candidate : delimiter;
      best = Math.max(best, split);
    }
    long[] filled =
        first.stream()
            .mapToLong(
                line ->
                    CsvHeader.cells(line, delimiter).stream()
                        .filter(cell -> !cell.isEmpty())
                        .count())
            .sorted()
            .toArray();
    List<String> header = null;
    for (String line : lines) {
      List<String> cells = CsvHeader.cells(line, delimiter);
      long count = cells.stream().filter(cell -> !cell.isEmpty()).count();
      if (header == null
          && count > 0
          && count >= filled[filled.length / 2] - (cells.get(0).isEmpty() ? 1 : 0)) {
        header = cells;
      } else if (header != null && count > 0) {
        List<String> names = header;
        add(
            names,
            name -> names.indexOf(name) < cells.size() ? cells.get(names.indexOf(name)) : "");
      }
    }
  }

  private void addJson(FileRow row) {
    try {
      Map<String, String> flat = new LinkedHashMap<>();
      flatten("", row.fields(), flat);
      if ((long) rows * flat.size() < MOST_CELLS) {
        add(
            rows == 0 ? flat.keySet() : List.copyOf(columns.keySet()),
            name -> flat.getOrDefault(name, ""));
      }
    } catch (Rejection expected) {
      // A broken line says nothing of the columns; check and replay report it.
    }
  }

  private static void flatten(String prefix, Fields fields, Map<String, String> into) {
    for (String name : fields.names()) {
      Object value = fields.get(name);
      if (value instanceof Map) {
        flatten(prefix + name + ".", new Fields.Nested(value), into);
      } else if (!(value instanceof List)) {
        into.put(prefix + name, Objects.toString(value, ""));
      }
    }
  }

  private void add(Collection<String> names, UnaryOperator<String> cell) {
    names.stream()
        .filter(name -> !name.isEmpty())
        .distinct()
        .forEach(
            name -> columns.computeIfAbsent(name, key -> new ArrayList<>()).add(cell.apply(name)));
    rows++;
  }
}
