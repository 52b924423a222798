package dev.betastream.io.datafile;

import dev.betastream.io.text.ColumnSpelling;
import dev.betastream.io.text.CsvHeader;
import dev.betastream.io.text.DateSpelling;
import dev.betastream.io.text.NumberSpelling;
import dev.betastream.io.wire.ObservationReader;
import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.UserText;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ObjLongConsumer;

/**
 * Puts the numbers and dates of a file's rows into standard form. Rows pass straight through,
 * unless one is ambiguous: then they wait, in order, for a later row to settle it.
 */
final class RowNormalizer {
  /** The waiting rows may hold so many characters, counting a cell as forty more. */
  private static final long MOST_WAITING = 40_000_000;

  private final String source;
  private final List<String> header;
  private final int[] columns;
  private final ColumnSpelling[] spellings;
  private final Set<String> missing;
  private final ObjLongConsumer<String[]> sink;
  private final Deque<Map.Entry<Long, String[]>> waiting = new ArrayDeque<>();
  private long waitingSize;
  private String doubt = "";

  /** The sink takes each row's cells and line. */
  RowNormalizer(String source, Model model, CsvHeader header, ObjLongConsumer<String[]> sink) {
    this.source = source;
    this.header = header.names();
    this.sink = sink;
    missing = Set.copyOf(model.input().missing());
    boolean allAreSites = model.structure().siteColumns() != null;
    boolean isStamped = model.time().fields().contains(Model.TIMESTAMP);
    List<String> numberFields = model.sourcesOf(model.formula().numberFields());
    NumberSpelling.Evidence evidence = new NumberSpelling.Evidence();
    Map<Integer, ColumnSpelling> byColumn = new LinkedHashMap<>();
    for (int i = 0; i < this.header.size(); i++) {
      String name = this.header.get(i);
      if (model.time().fields().contains(name)
          || (isStamped && name.equals(ObservationReader.TIMESTAMP_COLUMN))) {
        if (model.time().format().equals("auto")) {
          byColumn.put(i, new DateSpelling());
        }
      } else if ((allAreSites || numberFields.contains(name))
          && !model.seriesFields().contains(name)) {
        byColumn.put(i, new NumberSpelling(evidence, header.delimiter(), model.input().decimal()));
      }
    }
    columns = byColumn.keySet().stream().mapToInt(Integer::intValue).toArray();
    spellings = byColumn.values().toArray(new ColumnSpelling[0]);
  }

  void take(String[] cells, long line) {
    for (int i = 0; i < columns.length && columns[i] < cells.length; i++) {
      cells[columns[i]] = CsvHeader.trimmed(cells[columns[i]]);
      try {
        spellings[i].notice(missing.contains(cells[columns[i]]) ? "" : cells[columns[i]]);
      } catch (ModelException e) {
        throw new ModelException(place(line, i) + e.getMessage());
      }
    }
    if (waiting.isEmpty() && pass(cells, line)) {
      return;
    }
    waiting.add(Map.entry(line, cells));
    waitingSize += sizeOf(cells);
    while (!waiting.isEmpty() && pass(waiting.element().getValue(), waiting.element().getKey())) {
      waitingSize -= sizeOf(waiting.remove().getValue());
    }
    if (waitingSize > MOST_WAITING) {
      finish();
    }
  }

  /** Fails if a row is still ambiguous. */
  void finish() {
    if (!waiting.isEmpty()) {
      throw new ModelException(doubt);
    }
  }

  private boolean pass(String[] cells, long line) {
    String[] standard = cells.clone();
    for (int i = 0; i < columns.length && columns[i] < cells.length; i++) {
      String cell = cells[columns[i]];
      String respelt = missing.contains(cell) ? cell : spellings[i].standard(cell);
      if (respelt == null) {
        doubt = place(line, i) + spellings[i].doubt(cell);
        return false;
      }
      standard[columns[i]] = respelt;
    }
    sink.accept(standard, line);
    return true;
  }

  private String place(long line, int spelling) {
    return source
        + ", line "
        + line
        + ", column "
        + UserText.quoted(header.get(columns[spelling]))
        + ": ";
  }

  private static long sizeOf(String[] cells) {
    return Arrays.stream(cells).mapToLong(cell -> 40L + cell.length()).sum();
  }
}
