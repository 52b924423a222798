package dev.betastream.io.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.CodingErrorAction;

/** Decodes UTF-8, and takes any byte that is not as Windows-1252. It says so the first time. */
final class FallbackDecoder extends CharsetDecoder {
  private static final Charset WINDOWS = Charset.forName("windows-1252");

  private final CharsetDecoder strict = UTF_8.newDecoder();
  private final String name;
  private boolean hasWarned;

  FallbackDecoder(String name) {
    super(UTF_8, 1, 1);
    this.name = name;
    // Only the very last byte of a file can be left over as malformed.
    onMalformedInput(CodingErrorAction.REPLACE);
  }

  @Override
  protected CoderResult decodeLoop(ByteBuffer in, CharBuffer out) {
    for (CoderResult result = strict.decode(in, out, false);
        ;
        result = strict.decode(in, out, false)) {
      if (!result.isError() || !out.hasRemaining()) {
        return result.isError() ? CoderResult.OVERFLOW : result;
      }
      byte stray = in.get();
      char decoded = new String(new byte[] {stray}, WINDOWS).charAt(0);
      // The few bytes that the code page leaves out must not all become one character.
      out.put(decoded == '\uFFFD' ? (char) (stray & 0xFF) : decoded);
      if (!hasWarned) {
        hasWarned = true;
        FileWarnings.once(
            name
                + " is not UTF-8, and is read as Windows-1252. For a data file, input.encoding"
                + " names another code page.");
      }
    }
  }
}
