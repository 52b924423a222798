package dev.betastream.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a {@link StateWriter} wrote. Bytes that end early or hold an impossible count give a
 * {@link BufferUnderflowException}.
 */
final class StateReader {
  private final ByteBuffer buffer;

  StateReader(byte[] bytes) {
    this(bytes, 0, bytes.length);
  }

  StateReader(byte[] bytes, int from, int to) {
    buffer = ByteBuffer.wrap(bytes, from, to - from);
  }

  long readLong() {
    long bits = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = buffer.get();
      bits |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
  }

  int readInt() {
    return (int) readLong();
  }

  long readFixedLong() {
    return buffer.getLong();
  }

  /** Reads a count of things that follow, each at least a byte long. */
  int readCount() {
    return checkedCount(readLong());
  }

  boolean readBoolean() {
    return readLong() != 0;
  }

  double readDouble() {
    return buffer.getDouble();
  }

  double[] readDoubles(long count) {
    double[] values = new double[checkedCount(count)];
    for (int i = 0; i < values.length; i++) {
      values[i] = buffer.getDouble();
    }
    return values;
  }

  double[] readVector() {
    return readDoubles(readLong());
  }

  double[] readShortened() {
    int count = readInt();
    // Two zeros share a byte.
    checkedCount(Math.floorDiv(count, 2));
    double[] values = new double[count];
    int forms = 0;
    long previous = 0;
    for (int i = 0; i < count; i++) {
      forms = i % 2 == 0 ? buffer.get() : forms >> 4;
      int form = forms & 0xF;
      if (form == ShortNumber.WHOLE) {
        values[i] = readInt();
      } else if (form != ShortNumber.ZERO) {
        long bits = readLeadingBytes(ShortNumber.bytesOf(form));
        previous =
            ShortNumber.sharesFirstByte(form)
                ? (previous >>> 56 << 56) | (bits >>> Byte.SIZE)
                : bits;
        values[i] = Double.longBitsToDouble(previous);
      }
    }
    return values;
  }

  long[] readDifferences(long count) {
    long[] differences = new long[checkedCount(count)];
    for (int i = 0; i < differences.length; i++) {
      int first = buffer.get() & 0xFF;
      if (first > StateWriter.UNROUNDED) {
        int bytes = first - StateWriter.UNROUNDED;
        differences[i] = readLeadingBytes(bytes) >> (Long.SIZE - bytes * Byte.SIZE);
      } else {
        int packed = (first << Short.SIZE) | (buffer.getShort() & 0xFFFF);
        int spare = Integer.SIZE - Precision.DIFFERENCE_BITS;
        differences[i] = (long) (packed << spare >> spare) << (packed >> Precision.DIFFERENCE_BITS);
      }
    }
    return differences;
  }

  /** A long of which only the first bytes were stored. */
  private long readLeadingBytes(int count) {
    long bits = 0;
    for (int i = 1; i <= count; i++) {
      bits |= (buffer.get() & 0xFFL) << (Long.SIZE - i * Byte.SIZE);
    }
    return bits;
  }

  float readFloat() {
    return buffer.getFloat();
  }

  float[] readFloats(long count) {
    float[] values = new float[checkedCount(count)];
    for (int i = 0; i < values.length; i++) {
      values[i] = buffer.getFloat();
    }
    return values;
  }

  @Nullable String readNullableString() {
    byte[] bytes = readBytes();
    return bytes == null ? null : new String(bytes, UTF_8);
  }

  String readString() {
    return requireNonNull(readNullableString(), "a name is missing");
  }

  byte @Nullable [] readBytes() {
    long length = readLong();
    if (length == -1) {
      return null;
    }
    byte[] bytes = new byte[checkedCount(length)];
    buffer.get(bytes);
    return bytes;
  }

  <T> List<T> readList(Function<StateReader, T> reader) {
    int count = readCount();
    List<T> items = new ArrayList<>(count);
    while (items.size() < count) {
      items.add(reader.apply(this));
    }
    return items;
  }

  /** Moves past a value that begins with its length, and returns a reader of that value alone. */
  StateReader readSection() {
    int size = readCount();
    int start = buffer.position();
    buffer.position(start + size);
    return new StateReader(buffer.array(), start, start + size);
  }

  void skipRest() {
    buffer.position(buffer.limit());
  }

  boolean atEnd() {
    return !buffer.hasRemaining();
  }

  void requireEnd() {
    if (!atEnd()) {
      throw new IllegalArgumentException("it is too long");
    }
  }

  private int checkedCount(long count) {
    if (count < 0 || count > buffer.remaining()) {
      throw new BufferUnderflowException();
    }
    return (int) count;
  }
}
