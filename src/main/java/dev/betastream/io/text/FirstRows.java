package dev.betastream.io.text;

import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The first rows of a text, read only as far as they are asked for, and then given back. */
public final class FirstRows {
  private final BufferedReader text;
  private final List<String> rows = new ArrayList<>();

  public FirstRows(BufferedReader text) {
    this.text = text;
  }

  /** Null past the end. */
  public @Nullable String get(int index) throws IOException {
    while (rows.size() <= index) {
      String row = CsvText.nextRow(text);
      if (row == null) {
        return null;
      }
      rows.add(row);
    }
    return rows.get(index);
  }

  /** The lines that the rows before this one take. */
  public long linesBefore(int index) {
    return rows.stream().limit(index).mapToLong(row -> Math.max(1, row.lines().count())).sum();
  }

  /** The text from a row on. */
  public Reader from(int index) {
    StringReader given =
        new StringReader(
            rows.stream().skip(index).map(row -> row + "\n").collect(Collectors.joining()));
    return new FilterReader(text) {
      @Override
      public int read(char[] into, int offset, int length) throws IOException {
        int count = given.read(into, offset, length);
        return count > 0 ? count : super.read(into, offset, length);
      }

      @Override
      public int read() throws IOException {
        int next = given.read();
        return next >= 0 ? next : super.read();
      }
    };
  }
}
