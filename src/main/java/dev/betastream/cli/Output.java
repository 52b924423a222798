package dev.betastream.cli;

import dev.betastream.io.print.Printer;
import java.io.IOException;
import org.apache.avro.specific.SpecificRecord;

/** A printer on standard output that can be passed where no checked exception may be thrown. */
final class Output implements AutoCloseable {
  private final Printer printer;

  Output(Console console, Printer.Style style, boolean waitForColumns) {
    try {
      printer = Printer.of(style, console.out(), waitForColumns);
    } catch (IOException e) {
      throw Console.writeFailure(e);
    }
  }

  void print(SpecificRecord result) {
    try {
      printer.print(result);
    } catch (IOException e) {
      throw Console.writeFailure(e);
    }
  }

  void flush() {
    try {
      printer.flush();
    } catch (IOException e) {
      throw Console.writeFailure(e);
    }
  }

  @Override
  public void close() {
    try {
      printer.close();
    } catch (IOException e) {
      throw Console.writeFailure(e);
    }
  }
}
