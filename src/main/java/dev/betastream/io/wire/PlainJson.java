package dev.betastream.io.wire;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.SerializedString;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Results as plain JSON: no union wrappers, ISO times, and Base64 for bytes. */
public final class PlainJson {
  private static final JsonFactory FACTORY =
      new JsonFactoryBuilder()
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
          .rootValueSeparator("")
          .build();

  private static final ClassValue<SerializedString[]> FIELD_NAMES =
      new ClassValue<>() {
        @Override
        protected SerializedString[] computeValue(Class<?> type) {
          return SpecificData.get().getSchema(type).getFields().stream()
              .map(field -> new SerializedString(field.name()))
              .toArray(SerializedString[]::new);
        }
      };

  private PlainJson() {}

  public static JsonGenerator generator(OutputStream out) throws IOException {
    // Escaping all but ASCII keeps the C1 control characters off terminals too.
    return FACTORY.createGenerator(out).setHighestNonEscapedChar(126);
  }

  /** Results, or maps and lists of them. Anything else is written as its text. */
  public static byte[] toBytes(@Nullable Object value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(512);
    try (JsonGenerator json = generator(bytes)) {
      write(value, json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  public static void write(@Nullable Object value, JsonGenerator json) throws IOException {
    if (value == null) {
      json.writeNull();
    } else if (value instanceof Double number) {
      json.writeNumber(number);
    } else if (value instanceof Long || value instanceof Integer) {
      json.writeNumber(((Number) value).longValue());
    } else if (value instanceof SpecificRecordBase record) {
      SerializedString[] names = FIELD_NAMES.get(record.getClass());
      json.writeStartObject();
      for (int i = 0; i < names.length; i++) {
        json.writeFieldName(names[i]);
        write(record.get(i), json);
      }
      json.writeEndObject();
    } else if (value instanceof String text) {
      json.writeString(text);
    } else if (value instanceof List<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        write(item, json);
      }
      json.writeEndArray();
    } else if (value instanceof ByteBuffer bytes) {
      json.writeBinary(bytes.array(), bytes.arrayOffset() + bytes.position(), bytes.remaining());
    } else if (value instanceof Map<?, ?> members) {
      json.writeStartObject();
      for (Map.Entry<?, ?> member : members.entrySet()) {
        json.writeFieldName(String.valueOf(member.getKey()));
        write(member.getValue(), json);
      }
      json.writeEndObject();
    } else if (value instanceof Boolean flag) {
      json.writeBoolean(flag);
    } else {
      json.writeString(value.toString());
    }
  }

  /** The value of a schema that {@link #write} wrote as this node. */
  static @Nullable Object read(JsonNode node, Schema schema) throws IOException {
    if (node.isNull() || node.isMissingNode()) {
      return null;
    }
    return switch (schema.getType()) {
      case UNION -> read(node, schema.getTypes().get(1));
      case RECORD -> {
        var record = (SpecificRecordBase) SpecificData.get().newRecord(null, schema);
        for (Schema.Field field : schema.getFields()) {
          record.put(field.pos(), read(node.path(field.name()), field.schema()));
        }
        yield record;
      }
      case ARRAY -> {
        List<@Nullable Object> items = new ArrayList<>();
        for (JsonNode item : node) {
          items.add(read(item, schema.getElementType()));
        }
        yield items;
      }
      case LONG ->
          schema.getLogicalType() instanceof LogicalTypes.TimestampMillis
              ? (node.isNumber()
                  ? Instant.ofEpochMilli(node.asLong())
                  : Instant.parse(node.asText()))
              : Long.valueOf(node.asLong());
      case INT -> node.asInt();
      case DOUBLE -> node.asDouble();
      case BOOLEAN -> node.asBoolean();
      case BYTES -> ByteBuffer.wrap(node.binaryValue());
      default -> node.asText();
    };
  }
}
