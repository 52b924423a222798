package dev.betastream.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.model.Limits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.function.Consumer;
import org.apache.commons.io.input.ReaderInputStream;

/** Reads a JSON Lines file as bytes, so that one broken line spoils no other. */
final class JsonLines {
  private JsonLines() {}

  /** Whether the text begins as JSON does. The stream is left where it was. */
  static boolean looksLikeJson(InputStream buffered) throws IOException {
    int lookahead = 4096;
    buffered.mark(lookahead);
    int c = buffered.read();
    // Spaces, byte-order marks and the zero bytes of UTF-16 say nothing.
    for (int read = 1; read < lookahead && c >= 0 && (c <= ' ' || c >= 0x80); read++) {
      c = buffered.read();
    }
    buffered.reset();
    return c == '{';
  }

  static void read(InputStream buffered, Consumer<FileRow> sink) throws IOException {
    var charset = TextFiles.skipMark(buffered);
    InputStream in =
        charset.equals(UTF_8)
            ? buffered
            : ReaderInputStream.builder()
                .setReader(new InputStreamReader(buffered, charset))
                .setCharset(UTF_8)
                .get();
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    byte[] chunk = new byte[1 << 16];
    long number = 1;
    for (int length = in.read(chunk); length >= 0; length = in.read(chunk)) {
      int start = 0;
      for (int i = 0; i < length; i++) {
        if (chunk[i] == '\n') {
          append(line, chunk, start, i);
          emit(line, number++, sink);
          start = i + 1;
        }
      }
      append(line, chunk, start, length);
    }
    emit(line, number, sink);
  }

  /** Keeps just enough of an overlong line for it to be rejected as too large. */
  private static void append(ByteArrayOutputStream line, byte[] chunk, int from, int to) {
    line.write(chunk, from, Math.min(to - from, Limits.RECORD_BYTES + 1 - line.size()));
  }

  private static void emit(ByteArrayOutputStream line, long number, Consumer<FileRow> sink) {
    byte[] bytes = line.toByteArray();
    line.reset();
    for (byte b : bytes) {
      if (b != ' ' && b != '\t' && b != '\r') {
        sink.accept(new FileRow.Raw(number, bytes, ""));
        return;
      }
    }
  }
}
