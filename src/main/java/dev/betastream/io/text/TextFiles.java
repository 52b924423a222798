package dev.betastream.io.text;

import dev.betastream.model.limits.ModelException;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** Opens the text that users give, however it was saved. */
public final class TextFiles {
  private static final int BUFFER = 1 << 16;
  private static final int LARGEST_SMALL_FILE = 64 << 20;

  private TextFiles() {}

  public static InputStream open(Path file) {
    try {
      if (Files.isDirectory(file)) {
        throw new ModelException(file + " is a folder, not a file");
      }
      // A channel's stream asks for its position, which a pipe does not have.
      return Files.exists(file) && !Files.isRegularFile(file)
          ? new FileInputStream(file.toFile())
          : Files.newInputStream(file);
    } catch (IOException e) {
      throw unreadable(file.toString(), e);
    }
  }

  /** The whole of a small file. */
  public static String read(Path file) {
    try (Reader in = reader(open(file), file.toString(), null)) {
      StringWriter text = new StringWriter();
      IOUtils.copyLarge(in, text, 0, LARGEST_SMALL_FILE);
      if (in.read() >= 0) {
        throw new ModelException(file + " is longer than " + LARGEST_SMALL_FILE + " characters");
      }
      return text.toString();
    } catch (IOException e) {
      throw unreadable(file.toString(), e);
    }
  }

  /** Fails now, rather than after the work, if the target could not be written. */
  public static void requireWritable(Path target) {
    Path folder = target.toAbsolutePath().getParent();
    if (folder == null
        || !Files.isDirectory(folder)
        || !Files.isWritable(folder)
        || Files.isDirectory(target)) {
      throw new ModelException(
          "cannot write " + target + ": it must be a file in a folder that exists and is writable");
    }
  }

  /**
   * Unzips if need be, and decodes by the byte-order mark, or else the given encoding, or else as
   * UTF-8 with Windows-1252 for bytes that are not.
   */
  public static BufferedReader reader(InputStream raw, String name, @Nullable Charset given)
      throws IOException {
    InputStream in = new BufferedInputStream(raw, BUFFER);
    byte[] start = peek(in);
    if (start.length == 2 && start[0] == 0x1f && start[1] == (byte) 0x8b) {
      in = new BufferedInputStream(new GZIPInputStream(in, BUFFER), BUFFER);
      start = peek(in);
    }
    in.mark(4);
    boolean zipped =
        start.length == 2
            && start[0] == 'P'
            && start[1] == 'K'
            && Arrays.equals(in.readNBytes(4), new byte[] {'P', 'K', 3, 4});
    in.reset();
    if (zipped) {
      throw new ModelException(name + " is a zip archive or a workbook; save it as CSV");
    }
    Charset charset = start.length < 2 ? given : marked(start, given);
    BufferedReader text =
        new BufferedReader(
            new InputStreamReader(
                in, charset == null ? new FallbackDecoder(name) : charset.newDecoder()),
            BUFFER);
    text.mark(1);
    if (text.read() != '\uFEFF') {
      text.reset();
    }
    return text;
  }

  public static ModelException unreadable(String name, IOException cause) {
    String fault = "cannot be read: " + cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      fault = "does not exist";
    } else if (cause instanceof AccessDeniedException) {
      fault = "cannot be read: permission denied";
    } else if (cause instanceof CharacterCodingException) {
      fault = "has bytes that are no text in its encoding; save it as UTF-8";
    }
    return new ModelException(name + " " + fault);
  }

  /** Text has no zero bytes, unless it is UTF-16 without its mark. */
  private static @Nullable Charset marked(byte[] start, @Nullable Charset given) {
    if ((start[0] == (byte) 0xFF && start[1] == (byte) 0xFE) || (start[0] != 0 && start[1] == 0)) {
      return StandardCharsets.UTF_16LE;
    }
    if ((start[0] == (byte) 0xFE && start[1] == (byte) 0xFF) || (start[0] == 0 && start[1] != 0)) {
      return StandardCharsets.UTF_16BE;
    }
    return start[0] == (byte) 0xEF && start[1] == (byte) 0xBB ? null : given;
  }

  private static byte[] peek(InputStream buffered) throws IOException {
    buffered.mark(2);
    byte[] start = buffered.readNBytes(2);
    buffered.reset();
    return start;
  }
}
