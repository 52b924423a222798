package dev.betastream.io.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** A Kafka key as the text that names a series. */
public final class KeySpelling {
  private KeySpelling() {}

  /** Hex, if it is not UTF-8 or has control characters, as a binary number does. */
  public static String of(byte[] key) {
    String text = decoded(key);
    return text == null
            || text.chars().anyMatch(c -> c < ' ' && c != '\t' && c != '\n' && c != '\r')
        ? HexFormat.of().formatHex(key)
        : text;
  }

  /** The name of a binary key's series in stored format 1, unless other keys could share it. */
  public static @Nullable String former(byte[] key) {
    String text = decoded(key);
    return text != null && text.equals(text.strip()) && !text.equals(of(key)) ? text : null;
  }

  private static @Nullable String decoded(byte[] key) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(key)).toString();
    } catch (CharacterCodingException e) {
      return null;
    }
  }
}
