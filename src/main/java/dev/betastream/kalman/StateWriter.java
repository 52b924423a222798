package dev.betastream.kalman;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Collects a series' state as bytes, for {@link StateReader} to take back in the same order. */
public final class StateWriter {
  private ByteBuffer buffer;

  public StateWriter() {
    this(1536);
  }

  public StateWriter(int expectedBytes) {
    buffer = ByteBuffer.allocate(expectedBytes);
  }

  /** Writes a whole number in as few bytes as its size needs (zigzag, seven bits a byte). */
  public void whole(long value) {
    reserve(10);
    long rest = (value << 1) ^ (value >> 63);
    while ((rest & ~0x7FL) != 0) {
      buffer.put((byte) (rest | 0x80));
      rest >>>= 7;
    }
    buffer.put((byte) rest);
  }

  public void flag(boolean value) {
    whole(value ? 1 : 0);
  }

  public void number(double value) {
    reserve(Double.BYTES);
    buffer.putDouble(value);
  }

  /** Writes the values without their count, which the reader must know. */
  public void numbers(double[] values) {
    for (double value : values) {
      number(value);
    }
  }

  public void singles(float[] values) {
    reserve(values.length * Float.BYTES);
    for (float value : values) {
      buffer.putFloat(value);
    }
  }

  public void text(@Nullable String value) {
    bytes(value == null ? null : value.getBytes(UTF_8));
  }

  public void bytes(byte @Nullable [] bytes) {
    if (bytes == null) {
      whole(-1);
      return;
    }
    whole(bytes.length);
    reserve(bytes.length);
    buffer.put(bytes);
  }

  public byte[] toBytes() {
    return Arrays.copyOf(buffer.array(), buffer.position());
  }

  private void reserve(int bytes) {
    if (buffer.remaining() < bytes) {
      buffer = ByteBuffer.allocate(2 * buffer.capacity() + bytes).put(buffer.flip());
    }
  }
}
