package dev.betastream.io.print;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.betastream.io.wire.PlainJson;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.avro.specific.SpecificRecord;

/** Prints one JSON object a line. */
final class JsonPrinter implements Printer {
  private final JsonGenerator json;

  JsonPrinter(OutputStream out) throws IOException {
    json = PlainJson.generator(out);
  }

  @Override
  public void print(SpecificRecord result) throws IOException {
    PlainJson.write(result, json);
    json.writeRaw('\n');
  }

  @Override
  public void flush() throws IOException {
    json.flush();
  }

  @Override
  public void close() throws IOException {
    json.close();
  }
}
