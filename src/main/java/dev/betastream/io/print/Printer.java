package dev.betastream.io.print;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.avro.specific.SpecificRecord;

/** Prints results for people or for programs. Closing it leaves the stream open. */
public interface Printer extends Closeable {
  /** The values of {@code --format}. */
  enum Style {
    TABLE,
    CSV,
    JSON
  }

  void print(SpecificRecord result) throws IOException;

  void flush() throws IOException;

  /**
   * Opens a printer.
   *
   * @param waitForColumns whether CSV should be held back until all its columns are known
   */
  static Printer of(Style style, OutputStream out, boolean waitForColumns) throws IOException {
    return switch (style) {
      case TABLE -> new TablePrinter(out);
      case CSV -> new CsvPrinter(out, waitForColumns);
      case JSON -> new JsonPrinter(out);
    };
  }
}
