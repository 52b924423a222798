package dev.betastream.io.wire;

import dev.betastream.io.wire.Fields.Role;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.limits.Rejection.Reason;
import dev.betastream.records.Observation;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/** Reads Avro input records, bare or in single-object encoding: the user's own, or Observations. */
final class AvroInput {
  /** The single-object marker C3 01, and the schema's fingerprint. */
  static final int HEADER_BYTES = 10;

  private static final Schema OBSERVATION = Observation.getClassSchema();

  private static final byte[] OBSERVATION_HEADER = singleObjectHeader(OBSERVATION);

  private final AvroValues values = new AvroValues();

  /** The user's own schema, or else the Observation's. */
  private final Schema usual;

  private final byte[] usualHeader;

  AvroInput(@Nullable String schema) {
    usual = schema == null ? OBSERVATION : AvroValues.parser().parse(schema);
    usualHeader = singleObjectHeader(usual);
  }

  static byte[] singleObjectHeader(Schema schema) {
    return ByteBuffer.allocate(HEADER_BYTES)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put((byte) 0xC3)
        .put((byte) 1)
        .putLong(SchemaNormalization.parsingFingerprint64(schema))
        .array();
  }

  static boolean isSingleObject(byte[] bytes) {
    return bytes.length >= HEADER_BYTES && bytes[0] == (byte) 0xC3 && bytes[1] == 1;
  }

  Fields read(byte[] bytes) throws Rejection {
    if (beginsWith(usualHeader, bytes)) {
      return fieldsOf(values.read(usual, bytes, HEADER_BYTES));
    }
    if (beginsWith(OBSERVATION_HEADER, bytes)) {
      return fieldsOf(values.read(OBSERVATION, bytes, HEADER_BYTES));
    }
    try {
      // A bare record may begin with the marker's bytes by chance.
      return fieldsOf(values.read(usual, bytes, 0));
    } catch (Rejection e) {
      throw isSingleObject(bytes)
          ? new Rejection(
              Reason.UNREADABLE,
              "it is Avro with an unknown schema; name its schema file in input.schema")
          : e;
    }
  }

  Fields read(Schema writer, byte[] bytes, int start) throws Rejection {
    return fieldsOf(datum(writer, bytes, start));
  }

  @Nullable Object datum(Schema writer, byte[] bytes, int start) throws Rejection {
    return values.read(writer, bytes, start);
  }

  private static boolean beginsWith(byte[] header, byte[] bytes) {
    return bytes.length >= HEADER_BYTES
        && Arrays.equals(header, 0, HEADER_BYTES, bytes, 0, HEADER_BYTES);
  }

  private static Fields fieldsOf(@Nullable Object datum) throws Rejection {
    if (!(datum instanceof GenericRecord record)) {
      throw new Rejection(Reason.UNREADABLE, "its Avro value is not a record");
    }
    return record.getSchema().getFullName().equals(OBSERVATION.getFullName())
        ? new ObservationFields(record)
        : new Fields.Nested(record, () -> Envelope.ofAvro(record));
  }

  /** An Observation, whose maps hold the fields and whose fixed fields stand in for the rest. */
  private record ObservationFields(GenericRecord record) implements Fields {
    @Override
    public @Nullable Object get(String name) {
      Object value = Fields.find(record.get("values"), name);
      return value != ABSENT ? value : Fields.find(record.get("labels"), name);
    }

    @Override
    public Collection<String> names() {
      return ((Map<?, ?>) record.get("values"))
          .keySet().stream().map(String::valueOf).sorted().toList();
    }

    @Override
    public @Nullable Object standIn(Role role) {
      return switch (role) {
        case SERIES -> record.get("series");
        case TIME -> record.get("time") != null ? record.get("time") : record.get("index");
        case PLAN -> record.get("planned");
      };
    }
  }
}
