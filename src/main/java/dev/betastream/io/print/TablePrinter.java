package dev.betastream.io.print;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.io.print.FlatRows.Heading;
import dev.betastream.io.print.FlatRows.Uncertain;
import dev.betastream.model.text.NumberText;
import dev.betastream.model.text.UserText;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Prints aligned tables, a page at a time so that memory stays bounded. */
final class TablePrinter implements Printer {
  private static final int PAGE_ROWS = 2000;

  private final Writer out;
  private final Map<Heading, Integer> widths = new LinkedHashMap<>();
  private final Set<Heading> textual = new HashSet<>();
  private final List<Map<Heading, String>> page = new ArrayList<>();
  private boolean headerIsDue;

  TablePrinter(OutputStream out) {
    this.out = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
  }

  @Override
  public void print(SpecificRecord result) throws IOException {
    for (Map<Heading, @Nullable Object> row : FlatRows.of(result, false)) {
      Map<Heading, String> texts = new HashMap<>();
      row.forEach(
          (heading, value) -> {
            String text = text(value);
            texts.put(heading, text);
            int width = Math.max(text.length(), UserText.printable(heading.name()).length());
            if (width > widths.getOrDefault(heading, -1)) {
              widths.put(heading, width);
              headerIsDue = true;
            }
            if (value instanceof String) {
              textual.add(heading);
            }
          });
      page.add(texts);
    }
    if (page.size() >= PAGE_ROWS) {
      flush();
    }
  }

  @Override
  public void flush() throws IOException {
    if (headerIsDue) {
      line(heading -> UserText.printable(heading.name()));
      headerIsDue = false;
    }
    for (Map<Heading, String> row : page) {
      line(heading -> row.getOrDefault(heading, ""));
    }
    page.clear();
    out.flush();
  }

  @Override
  public void close() throws IOException {
    flush();
  }

  private void line(Function<Heading, String> cell) throws IOException {
    StringJoiner line = new StringJoiner("  ");
    widths.forEach(
        (heading, width) -> {
          String text = cell.apply(heading);
          String padding = " ".repeat(width - text.length());
          line.add(textual.contains(heading) ? text + padding : padding + text);
        });
    out.write(line.toString().stripTrailing() + "\n");
  }

  private static String text(@Nullable Object value) {
    if (value instanceof Uncertain cell) {
      return cell.value() == null || cell.stdError() == null
          ? text(cell.value())
          : NumberText.of(cell.value(), 5) + " ±" + NumberText.of(cell.stdError(), 2);
    }
    if (value instanceof Double number) {
      return NumberText.of(number, 5);
    }
    if (value instanceof Instant time) {
      return time.toString().replace("T00:00:00Z", "");
    }
    return value == null ? "-" : UserText.printable(value.toString());
  }
}
