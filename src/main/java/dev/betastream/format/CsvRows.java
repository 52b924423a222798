package dev.betastream.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.betastream.model.Limits;
import dev.betastream.model.Model;
import dev.betastream.model.ModelException;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Reads the rows of a CSV file, whose first row names the columns. */
final class CsvRows {
  private static final JsonFactory JSON = new JsonFactory();
  private static final Pattern JSON_LITERAL =
      Pattern.compile("true|false|-?(0|[1-9]\\d{0,30})(\\.\\d{1,30})?([eE][-+]?\\d{1,3})?");
  private static final int HEADER_LOOKAHEAD = 1 << 16;

  private final String source;
  private final List<String> header;
  private final Map<String, Integer> columns = new LinkedHashMap<>();
  private final char delimiter;
  private final Matcher literal = JSON_LITERAL.matcher("");

  private CsvRows(String source, List<String> header, char delimiter) {
    this.source = source;
    this.header = header;
    this.delimiter = delimiter;
    for (int i = 0; i < header.size(); i++) {
      columns.putIfAbsent(header.get(i), i);
    }
  }

  static void read(BufferedReader text, String source, Model model, Consumer<FileRow> sink)
      throws IOException {
    char delimiter = delimiter(text);
    CSVParser parser = CSVParser.parse(text, format(delimiter));
    Iterator<CSVRecord> records = parser.iterator();
    CsvRows rows = null;
    for (long line = 1; hasNext(records); line = parser.getCurrentLineNumber() + 1) {
      String[] cells = records.next().values();
      if (isBlank(cells, 0)) {
        continue;
      }
      if (rows == null) {
        rows = new CsvRows(source, Arrays.stream(cells).map(String::strip).toList(), delimiter);
        rows.requireColumnsOf(model);
      } else {
        sink.accept(rows.row(line, cells));
      }
    }
  }

  static CSVFormat format(char delimiter) {
    return CSVFormat.DEFAULT
        .builder()
        .setDelimiter(delimiter)
        .setIgnoreEmptyLines(false)
        .setIgnoreSurroundingSpaces(true)
        .setTrailingData(true)
        .get();
  }

  private static boolean hasNext(Iterator<CSVRecord> records) throws IOException {
    try {
      return records.hasNext();
    } catch (UncheckedIOException e) {
      throw requireNonNull(e.getCause());
    }
  }

  /** The commonest of comma, semicolon and tab in the first line, outside quotes. */
  static char delimiter(BufferedReader text) throws IOException {
    String candidates = ",;\t";
    int[] counts = new int[candidates.length()];
    int best = 0;
    boolean quoted = false;
    boolean begun = false;
    text.mark(HEADER_LOOKAHEAD);
    for (int read = 0; read < HEADER_LOOKAHEAD; read++) {
      int c = text.read();
      if (c < 0 || (begun && !quoted && (c == '\n' || c == '\r'))) {
        break;
      }
      begun |= !Character.isWhitespace(c);
      quoted ^= c == '"';
      int candidate = quoted ? -1 : candidates.indexOf(c);
      if (candidate >= 0 && ++counts[candidate] > counts[best]) {
        best = candidate;
      }
    }
    text.reset();
    return candidates.charAt(best);
  }

  private void requireColumnsOf(Model model) {
    for (String field : model.neededFields()) {
      if (!columns.containsKey(field)) {
        throw new ModelException(
            source
                + " has no column "
                + Text.quoted(field)
                + Text.suggestion(field, columns.keySet()));
      }
      if (header.lastIndexOf(field) != header.indexOf(field)) {
        throw new ModelException(source + " has two columns named " + Text.quoted(field));
      }
    }
    if (model.seriesFields().contains(Model.KEY)
        && !columns.containsKey(Model.KEY)
        && !columns.containsKey("key")) {
      throw new ModelException(
          source + " needs a column named key, since the model's series is " + Model.KEY);
    }
  }

  private FileRow row(long line, String[] cells) {
    if (!isBlank(cells, header.size())) {
      return new FileRow.Raw(
          line,
          String.join(String.valueOf(delimiter), cells).getBytes(UTF_8),
          "it has " + cells.length + " cells, and the header has " + header.size());
    }
    Cells row = new Cells(line, cells);
    return row.mayBeTooLarge() ? FileRow.Raw.of(row) : row;
  }

  private static boolean isBlank(String[] cells, int from) {
    for (int i = from; i < cells.length; i++) {
      if (!cells[i].isBlank()) {
        return false;
      }
    }
    return true;
  }

  private final class Cells implements FileRow, Fields {
    private final long line;
    private final String[] cells;

    Cells(long line, String[] cells) {
      this.line = line;
      this.cells = cells;
    }

    @Override
    public long line() {
      return line;
    }

    @Override
    public Fields fields() {
      return this;
    }

    @Override
    public Object get(String name) {
      Integer column = columns.get(name);
      return column == null || column >= cells.length ? ABSENT : cells[column];
    }

    @Override
    public Collection<String> names() {
      return columns.keySet();
    }

    @Override
    public byte[] bytes() {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream(128);
      try (JsonGenerator json = JSON.createGenerator(bytes)) {
        json.writeStartObject();
        for (Map.Entry<String, Integer> column : columns.entrySet()) {
          if (column.getValue() < cells.length) {
            json.writeFieldName(column.getKey());
            write(cells[column.getValue()], json);
          }
        }
        json.writeEndObject();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return bytes.toByteArray();
    }

    /** JSON takes six bytes for a character at worst. */
    boolean mayBeTooLarge() {
      long length = 0;
      for (int i = 0; i < Math.min(cells.length, header.size()); i++) {
        length += cells[i].length() + header.get(i).length() + 1;
      }
      return 6 * length > Limits.RECORD_BYTES;
    }

    private void write(String cell, JsonGenerator json) throws IOException {
      if (cell.isEmpty()) {
        json.writeNull();
      } else if (literal.reset(cell).matches()) {
        json.writeRawValue(cell);
      } else {
        json.writeString(cell);
      }
    }
  }
}
