package dev.betastream.format;

import dev.betastream.format.Fields.Role;
import dev.betastream.model.Limits;
import dev.betastream.model.Rejection;
import dev.betastream.model.Rejection.Reason;
import dev.betastream.records.Observation;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Conversions;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.data.TimeConversions;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/** Reads Avro input records, bare or in single-object encoding: the user's own, or Observations. */
final class AvroInput {
  /** The single-object marker C3 01, and the schema's fingerprint. */
  static final int HEADER_BYTES = 10;

  private static final int MOST_WRITERS = 1000;
  private static final Schema OBSERVATION = Observation.getClassSchema();

  private final Map<ByteBuffer, PlainReader> byHeader = new HashMap<>();
  private final IdentityHashMap<Schema, PlainReader> byWriter = new IdentityHashMap<>();
  private final PlainReader bare;

  AvroInput(@Nullable String schema) {
    PlainReader ours = register(OBSERVATION);
    bare = schema == null ? ours : register(new Schema.Parser().parse(schema));
  }

  static ByteBuffer singleObjectHeader(Schema schema) {
    return ByteBuffer.allocate(HEADER_BYTES)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put((byte) 0xC3)
        .put((byte) 1)
        .putLong(SchemaNormalization.parsingFingerprint64(schema))
        .flip();
  }

  static boolean isSingleObject(byte[] bytes) {
    return bytes.length >= HEADER_BYTES && bytes[0] == (byte) 0xC3 && bytes[1] == 1;
  }

  Fields read(byte[] bytes) throws Rejection {
    if (isSingleObject(bytes)) {
      PlainReader reader = byHeader.get(ByteBuffer.wrap(bytes, 0, HEADER_BYTES));
      if (reader != null) {
        return decode(reader, bytes, HEADER_BYTES);
      }
    }
    try {
      // A bare record may begin with the marker's bytes by chance.
      return decode(bare, bytes, 0);
    } catch (Rejection e) {
      throw isSingleObject(bytes)
          ? new Rejection(
              Reason.UNREADABLE,
              "it is Avro with an unknown schema; name its schema file in input.schema")
          : e;
    }
  }

  Fields read(Framing framing, byte[] bytes) throws Rejection {
    return fieldsOf(datum(framing, bytes));
  }

  @Nullable Object datum(Framing framing, byte[] bytes) throws Rejection {
    if (byWriter.size() > MOST_WRITERS) {
      byWriter.clear();
    }
    return datum(
        byWriter.computeIfAbsent(framing.schema(), PlainReader::new), bytes, framing.start());
  }

  private static Fields decode(PlainReader reader, byte[] bytes, int start) throws Rejection {
    return fieldsOf(datum(reader, bytes, start));
  }

  private static Fields fieldsOf(@Nullable Object datum) throws Rejection {
    if (!(datum instanceof GenericRecord record)) {
      throw new Rejection(Reason.UNREADABLE, "its Avro value is not a record");
    }
    return record.getSchema().getFullName().equals(OBSERVATION.getFullName())
        ? new ObservationFields(record)
        : new Fields.Nested(record);
  }

  private static @Nullable Object datum(PlainReader reader, byte[] bytes, int start)
      throws Rejection {
    String fault;
    try {
      BinaryDecoder decoder =
          DecoderFactory.get().binaryDecoder(bytes, start, bytes.length - start, null);
      reader.itemsLeft = Limits.RECORD_BYTES;
      Object datum = reader.read(null, decoder);
      if (decoder.isEnd()) {
        return datum;
      }
      fault = "bytes are left over";
    } catch (EOFException e) {
      fault = "it ends too soon";
    } catch (IOException | RuntimeException e) {
      fault = String.valueOf(e.getMessage());
    } catch (StackOverflowError e) {
      fault = "it is nested too deeply";
    }
    throw new Rejection(
        Reason.UNREADABLE,
        "it is not an Avro record of " + reader.getSchema().getName() + ": " + fault);
  }

  private PlainReader register(Schema schema) {
    PlainReader reader = new PlainReader(schema);
    byHeader.put(singleObjectHeader(schema), reader);
    return reader;
  }

  /** Gives Java strings, times and decimals, and never makes a class that a schema names. */
  private static final class PlainReader extends GenericDatumReader<Object> {
    /** Items may take no bytes, so a short record can claim billions. */
    private int itemsLeft;

    PlainReader(Schema schema) {
      super(schema, schema, data());
    }

    @Override
    protected Class<?> findStringClass(Schema schema) {
      return String.class;
    }

    @Override
    protected Object newArray(@Nullable Object old, int size, Schema schema) {
      return new ArrayList<>();
    }

    @Override
    protected Object newMap(@Nullable Object old, int size) {
      return new HashMap<>();
    }

    /** No field can name an item of an array, so none is kept. */
    @Override
    protected void addToArray(Object array, long position, @Nullable Object item) {
      if (--itemsLeft < 0) {
        throw new AvroRuntimeException("its arrays have too many items");
      }
    }

    private static GenericData data() {
      GenericData data = new GenericData().setFastReaderEnabled(false);
      List.of(
              new Conversions.DecimalConversion(),
              new TimeConversions.DateConversion(),
              new TimeConversions.TimestampMillisConversion(),
              new TimeConversions.TimestampMicrosConversion(),
              new TimeConversions.TimestampNanosConversion(),
              new TimeConversions.LocalTimestampMillisConversion(),
              new TimeConversions.LocalTimestampMicrosConversion(),
              new TimeConversions.LocalTimestampNanosConversion())
          .forEach(data::addLogicalTypeConversion);
      return data;
    }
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
      return new Fields.Nested(record.get("values")).names().stream().sorted().toList();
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
