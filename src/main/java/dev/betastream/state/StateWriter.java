package dev.betastream.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Collects a series' state as bytes, for {@link StateReader} to take back in the same order. */
public final class StateWriter {
  private static final VarHandle DOUBLES =
      MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle FLOATS =
      MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.BIG_ENDIAN);

  private byte[] buffer = new byte[256];
  private int length;

  /** Starts again, and keeps the room that it has. */
  public void clear() {
    length = 0;
  }

  /** Writes a whole number in as few bytes as its size needs (zigzag, seven bits a byte). */
  public void writeLong(long value) {
    reserve(10);
    long rest = (value << 1) ^ (value >> 63);
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      buffer[length++] = (byte) (rest | 0x80);
    }
    buffer[length++] = (byte) rest;
  }

  public void writeBoolean(boolean value) {
    writeLong(value ? 1 : 0);
  }

  public void writeDouble(double value) {
    reserve(Double.BYTES);
    DOUBLES.set(buffer, length, value);
    length += Double.BYTES;
  }

  /** Writes the values without their count, which the reader must know. */
  public void writeDoubles(double[] values) {
    reserve(values.length * Double.BYTES);
    for (int i = 0; i < values.length; i++) {
      DOUBLES.set(buffer, length + i * Double.BYTES, values[i]);
    }
    length += values.length * Double.BYTES;
  }

  public void writeFloat(float value) {
    reserve(Float.BYTES);
    FLOATS.set(buffer, length, value);
    length += Float.BYTES;
  }

  public void writeFloats(float[] values) {
    for (float value : values) {
      writeFloat(value);
    }
  }

  public void writeString(@Nullable String value) {
    writeBytes(value == null ? null : value.getBytes(UTF_8));
  }

  public void writeBytes(byte @Nullable [] bytes) {
    if (bytes == null) {
      writeLong(-1);
      return;
    }
    writeLong(bytes.length);
    reserve(bytes.length);
    System.arraycopy(bytes, 0, buffer, length, bytes.length);
    length += bytes.length;
  }

  public byte[] toBytes() {
    return toBytes(0);
  }

  /** With so many spare bytes at the end, for the caller to fill. */
  public byte[] toBytes(int spare) {
    return Arrays.copyOf(buffer, length + spare);
  }

  private void reserve(int bytes) {
    if (buffer.length - length < bytes) {
      buffer = Arrays.copyOf(buffer, 4 * buffer.length + bytes);
    }
  }
}
