package dev.betastream.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.model.ModelException;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.StringWriter;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Opens the text that users give, in the encoding that it is marked with. */
public final class TextFiles {
  private static final int BUFFER = 1 << 16;

  private TextFiles() {}

  public static InputStream open(Path file) {
    try {
      if (Files.isDirectory(file)) {
        throw new ModelException(file + " is a folder, not a file");
      }
      return Files.newInputStream(file);
    } catch (IOException e) {
      throw unreadable(file.toString(), e);
    }
  }

  /** The whole of a small file. */
  public static String read(Path file) {
    try (InputStream in = open(file)) {
      StringWriter text = new StringWriter();
      reader(buffered(in)).transferTo(text);
      return text.toString();
    } catch (IOException e) {
      throw unreadable(file.toString(), e);
    }
  }

  static InputStream buffered(InputStream in) {
    return new BufferedInputStream(in, BUFFER);
  }

  /** A reader that fails on bytes that are not text, rather than merge names that differ there. */
  static BufferedReader reader(InputStream buffered) throws IOException {
    return new BufferedReader(
        new InputStreamReader(buffered, skipMark(buffered).newDecoder()), BUFFER);
  }

  /** Skips a byte-order mark, and gives the encoding that it names; UTF-8 if there is none. */
  static Charset skipMark(InputStream buffered) throws IOException {
    for (Charset charset : List.of(UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
      byte[] mark = "\uFEFF".getBytes(charset);
      buffered.mark(mark.length);
      if (Arrays.equals(buffered.readNBytes(mark.length), mark)) {
        return charset;
      }
      buffered.reset();
    }
    return UTF_8;
  }

  static ModelException unreadable(String name, IOException cause) {
    String fault = "cannot be read: " + cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      fault = "does not exist";
    } else if (cause instanceof AccessDeniedException) {
      fault = "cannot be read: permission denied";
    } else if (cause instanceof CharacterCodingException) {
      fault = "is not UTF-8 text; save it as UTF-8";
    }
    return new ModelException(name + " " + fault);
  }
}
