package dev.betastream.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Writes the primitive values of a stored state, for {@link StateReader} to take back in order. */
final class StateWriter {
  private static final VarHandle DOUBLES =
      MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle FLOATS =
      MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  private static final int LONGEST_VARINT = 10;

  /**
   * With a length added, it stands where a difference would have its shift, which is never so
   * large.
   */
  static final int UNROUNDED = 0xF0;

  private byte[] buffer = new byte[256];
  private int length;

  /** Starts again, and keeps the buffer. */
  void clear() {
    length = 0;
  }

  /** Writes a zigzag varint, as Avro does. */
  void writeLong(long value) {
    reserve(LONGEST_VARINT);
    long rest = (value << 1) ^ (value >> 63);
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      buffer[length++] = (byte) (rest | 0x80);
    }
    buffer[length++] = (byte) rest;
  }

  /** Writes eight bytes, which for a hash is shorter than a varint. */
  void writeFixedLong(long value) {
    reserve(Long.BYTES);
    LONGS.set(buffer, length, value);
    length += Long.BYTES;
  }

  void writeBoolean(boolean value) {
    writeLong(value ? 1 : 0);
  }

  void writeDouble(double value) {
    reserve(Double.BYTES);
    DOUBLES.set(buffer, length, value);
    length += Double.BYTES;
  }

  /** Writes the values without their count. */
  void writeDoubles(double[] values) {
    reserve(values.length * Double.BYTES);
    for (int i = 0; i < values.length; i++) {
      DOUBLES.set(buffer, length + i * Double.BYTES, values[i]);
    }
    length += values.length * Double.BYTES;
  }

  /** Writes the count and then the values. */
  void writeVector(double[] values) {
    writeLong(values.length);
    writeDoubles(values);
  }

  /**
   * Writes the count, and then each value in as few bytes as give it back exactly. Half a byte says
   * how: {@link ShortNumber} has the forms.
   */
  void writeShortened(double[] values) {
    writeLong(values.length);
    reserve(values.length * (Long.BYTES + 1) + LONGEST_VARINT);
    int formsAt = 0;
    long previous = 0;
    for (int i = 0; i < values.length; i++) {
      formsAt = i % 2 == 0 ? length++ : formsAt;
      long bits = Double.doubleToRawLongBits(values[i]);
      int form = ShortNumber.formOf(bits, previous);
      buffer[formsAt] = (byte) (i % 2 == 0 ? form : buffer[formsAt] | (form << 4));
      if (form == ShortNumber.WHOLE) {
        writeLong((long) values[i]);
      } else if (form != ShortNumber.ZERO) {
        LONGS.set(buffer, length, ShortNumber.sharesFirstByte(form) ? bits << Byte.SIZE : bits);
        length += ShortNumber.bytesOf(form);
        previous = bits;
      }
    }
  }

  /**
   * Writes each in three bytes if {@link Precision#near} made it, or else as its length and its
   * bytes.
   */
  void writeDifferences(long[] differences) {
    reserve((differences.length + 1) * (Long.BYTES + 1));
    for (long difference : differences) {
      int shift = Precision.shiftOf(difference);
      if (difference >> shift << shift == difference) {
        long digits = (difference >> shift) & ((1L << Precision.DIFFERENCE_BITS) - 1);
        LONGS.set(buffer, length, (((long) shift << Precision.DIFFERENCE_BITS) | digits) << 40);
        length += 3;
      } else {
        int bytes = Math.floorDiv(shift + Precision.DIFFERENCE_BITS - 1, Byte.SIZE) + 1;
        buffer[length++] = (byte) (UNROUNDED + bytes);
        LONGS.set(buffer, length, difference << (Long.SIZE - bytes * Byte.SIZE));
        length += bytes;
      }
    }
  }

  void writeFloat(float value) {
    reserve(Float.BYTES);
    FLOATS.set(buffer, length, value);
    length += Float.BYTES;
  }

  /** Writes the values without their count. */
  void writeFloats(float[] values) {
    for (float value : values) {
      writeFloat(value);
    }
  }

  void writeString(@Nullable String value) {
    writeBytes(value == null ? null : value.getBytes(UTF_8));
  }

  void writeBytes(byte @Nullable [] bytes) {
    writeLong(bytes == null ? -1 : bytes.length);
    if (bytes != null) {
      writeRaw(bytes);
    }
  }

  /** Writes the bytes without their count. */
  void writeRaw(byte[] bytes) {
    reserve(bytes.length);
    System.arraycopy(bytes, 0, buffer, length, bytes.length);
    length += bytes.length;
  }

  <T> void writeList(List<T> items, BiConsumer<T, StateWriter> writer) {
    writeLong(items.size());
    for (int i = 0; i < items.size(); i++) {
      writer.accept(items.get(i), this);
    }
  }

  /** Writes a value after its length in bytes, so that a reader can skip it. */
  <T> void writeSection(T value, BiConsumer<T, StateWriter> writer) {
    reserve(1);
    int start = length++;
    writer.accept(value, this);
    int size = length - start - 1;
    // One byte was left for the length. A longer varint moves the value along.
    int extra = (Integer.SIZE - Integer.numberOfLeadingZeros(size)) / 7;
    reserve(extra + LONGEST_VARINT);
    if (extra > 0) {
      System.arraycopy(buffer, start + 1, buffer, start + 1 + extra, size);
    }
    length = start;
    writeLong(size);
    length += size;
  }

  byte[] toBytes() {
    return Arrays.copyOf(buffer, length);
  }

  private void reserve(int bytes) {
    if (buffer.length - length < bytes) {
      buffer = Arrays.copyOf(buffer, 4 * buffer.length + bytes);
    }
  }
}
