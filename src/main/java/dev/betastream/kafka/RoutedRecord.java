package dev.betastream.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.jspecify.annotations.Nullable;

/** An input record on its way to its series' partition: its bytes, and where it came from. */
final class RoutedRecord {
  private static final byte VERSION = 1;
  private static final int FIXED_BYTES = 1 + 4 * Integer.BYTES + 2 * Long.BYTES;

  final int partition;
  final long offset;
  final long timestamp;
  final byte @Nullable [] key;
  final byte @Nullable [] value;

  /** The header that names the value's schema, if there was one. */
  final byte @Nullable [] schemaId;

  RoutedRecord(
      int partition,
      long offset,
      long timestamp,
      byte @Nullable [] key,
      byte @Nullable [] value,
      byte @Nullable [] schemaId) {
    this.schemaId = schemaId;
    this.partition = partition;
    this.offset = offset;
    this.timestamp = timestamp;
    this.key = key;
    this.value = value;
  }

  @Nullable String keyText() {
    return key == null ? null : new String(key, UTF_8);
  }

  static Serde<RoutedRecord> serde() {
    return Serdes.serdeFrom((topic, routed) -> routed.toBytes(), (topic, bytes) -> read(bytes));
  }

  private byte[] toBytes() {
    int length =
        FIXED_BYTES
            + (key == null ? 0 : key.length)
            + (value == null ? 0 : value.length)
            + (schemaId == null ? 0 : schemaId.length);
    ByteBuffer out =
        ByteBuffer.allocate(length)
            .put(VERSION)
            .putInt(partition)
            .putLong(offset)
            .putLong(timestamp);
    put(key, out);
    put(value, out);
    put(schemaId, out);
    return out.array();
  }

  private static RoutedRecord read(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    if (in.get() != VERSION) {
      throw new IllegalStateException("the repartition topic holds records from a newer release");
    }
    return new RoutedRecord(in.getInt(), in.getLong(), in.getLong(), take(in), take(in), take(in));
  }

  private static void put(byte @Nullable [] bytes, ByteBuffer out) {
    if (bytes == null) {
      out.putInt(-1);
    } else {
      out.putInt(bytes.length).put(bytes);
    }
  }

  private static byte @Nullable [] take(ByteBuffer in) {
    int length = in.getInt();
    if (length < 0) {
      return null;
    }
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }
}
