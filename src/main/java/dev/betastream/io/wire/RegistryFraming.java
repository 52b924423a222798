package dev.betastream.io.wire;

import dev.betastream.model.limits.Rejection;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * A record's writer schema as a registry knows it, and where its Avro begins.
 *
 * <p>The schema is named by a zero byte and a four-byte id, or a one and a sixteen-byte GUID. That
 * stands in a header, or else in front of the Avro.
 */
record RegistryFraming(Schema schema, int start) {
  static final int ID_BYTES = 5;

  private static final int GUID_BYTES = 17;

  static boolean hasId(byte[] bytes) {
    return bytes.length >= ID_BYTES && bytes[0] == 0;
  }

  /** Null if the record is not framed. */
  static @Nullable RegistryFraming of(
      SchemaRegistry registry, byte[] bytes, byte @Nullable [] header) throws Rejection {
    if (header == null) {
      return hasId(bytes)
          ? new RegistryFraming(registry.byId(ByteBuffer.wrap(bytes).getInt(1)), ID_BYTES)
          : null;
    }
    ByteBuffer id = ByteBuffer.wrap(header);
    if (header.length == GUID_BYTES && header[0] == 1) {
      return new RegistryFraming(registry.byGuid(new UUID(id.getLong(1), id.getLong(9))), 0);
    }
    if (header.length == ID_BYTES && header[0] == 0) {
      return new RegistryFraming(registry.byId(id.getInt(1)), 0);
    }
    throw new Rejection(
        Rejection.Reason.UNREADABLE, "its schema id header is neither an id nor a GUID");
  }

  static byte[] prefix(int id) {
    return ByteBuffer.allocate(ID_BYTES).put((byte) 0).putInt(id).array();
  }
}
