package dev.betastream.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a {@link StateWriter} wrote. Bytes that end early or hold an impossible count give a
 * {@link BufferUnderflowException}.
 */
public final class StateReader {
  private final ByteBuffer buffer;

  public StateReader(byte[] bytes) {
    buffer = ByteBuffer.wrap(bytes);
  }

  public long readLong() {
    long bits = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = buffer.get();
      bits |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
  }

  /** Reads a count of things that follow, each at least a byte long. */
  public int readCount() {
    return checkedCount(readLong());
  }

  public boolean readBoolean() {
    return readLong() != 0;
  }

  public double readDouble() {
    return buffer.getDouble();
  }

  public void readDoubles(double[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] = buffer.getDouble();
    }
  }

  public float readFloat() {
    return buffer.getFloat();
  }

  public void readFloats(float[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] = buffer.getFloat();
    }
  }

  public @Nullable String readString() {
    byte[] bytes = readBytes();
    return bytes == null ? null : new String(bytes, UTF_8);
  }

  public byte @Nullable [] readBytes() {
    long length = readLong();
    if (length == -1) {
      return null;
    }
    byte[] bytes = new byte[checkedCount(length)];
    buffer.get(bytes);
    return bytes;
  }

  public void skipRest() {
    buffer.position(buffer.limit());
  }

  public boolean atEnd() {
    return !buffer.hasRemaining();
  }

  private int checkedCount(long count) {
    if (count < 0 || count > buffer.remaining()) {
      throw new BufferUnderflowException();
    }
    return (int) count;
  }
}
