package dev.betastream.io.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.results.NullableDoubleList;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.io.BinaryData;
import org.jspecify.annotations.Nullable;

/** Avro's binary encoding of the values that results hold, into an array that is used again. */
final class AvroBuffer {
  private static final VarHandle DOUBLES =
      MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int LONGEST_NUMBER = 10;

  private byte[] bytes = new byte[1024];
  private int length;

  void begin(byte[] prefix) {
    length = 0;
    append(prefix);
  }

  byte[] toBytes() {
    return Arrays.copyOf(bytes, length);
  }

  /** Writes the branch of a union of null and one other type, and says whether a value follows. */
  boolean present(@Nullable Object value) {
    reserve(1);
    bytes[length++] = (byte) (value == null ? 0 : 2);
    return value != null;
  }

  void whole(long value) {
    reserve(LONGEST_NUMBER);
    length += BinaryData.encodeLong(value, bytes, length);
  }

  void number(double value) {
    reserve(Double.BYTES);
    DOUBLES.set(bytes, length, value);
    length += Double.BYTES;
  }

  void text(String text) {
    int start = length;
    int count = text.length();
    whole(count);
    reserve(count);
    // ASCII, as nearly all names are, needs no array of its own.
    int bits = 0;
    for (int i = 0, at = length; i < count; i++) {
      bits |= text.charAt(i);
      bytes[at + i] = (byte) text.charAt(i);
    }
    length += count;
    if (bits > Byte.MAX_VALUE) {
      byte[] encoded = text.getBytes(UTF_8);
      length = start;
      whole(encoded.length);
      append(encoded);
    }
  }

  /** Begins an array, whose items and {@link #endArray} follow. */
  void beginArray(int size) {
    if (size > 0) {
      whole(size);
    }
  }

  void endArray() {
    reserve(1);
    bytes[length++] = 0;
  }

  void optional(@Nullable Double value) {
    if (present(value)) {
      number(requireNonNull(value));
    }
  }

  void optional(@Nullable Long value) {
    if (present(value)) {
      whole(requireNonNull(value));
    }
  }

  void optional(@Nullable Instant value) {
    if (present(value)) {
      whole(requireNonNull(value).toEpochMilli());
    }
  }

  void optional(@Nullable String value) {
    if (present(value)) {
      text(requireNonNull(value));
    }
  }

  /** An array of optional numbers. */
  void optionals(List<@Nullable Double> values) {
    beginArray(values.size());
    if (values instanceof NullableDoubleList numbers) {
      reserve(numbers.size() * (1 + Double.BYTES));
      int at = length;
      for (int i = 0; i < numbers.size(); i++) {
        boolean isKnown = Double.isFinite(numbers.number(i));
        bytes[at] = (byte) (isKnown ? 2 : 0);
        DOUBLES.set(bytes, at + 1, numbers.number(i));
        at += isKnown ? 1 + Double.BYTES : 1;
      }
      length = at;
    } else {
      values.forEach(this::optional);
    }
    endArray();
  }

  private void append(byte[] more) {
    reserve(more.length);
    System.arraycopy(more, 0, bytes, length, more.length);
    length += more.length;
  }

  private void reserve(int more) {
    if (bytes.length - length < more) {
      bytes = Arrays.copyOf(bytes, 2 * bytes.length + more);
    }
  }
}
