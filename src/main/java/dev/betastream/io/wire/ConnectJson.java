package dev.betastream.io.wire;

import dev.betastream.records.CoefficientRow;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** A flat record in the envelope from which Kafka Connect's JsonConverter takes its schema. */
final class ConnectJson {
  private static final Map<String, Object> SCHEMA =
      Map.of(
          "type",
          "struct",
          "fields",
          CoefficientRow.getClassSchema().getFields().stream().map(ConnectJson::field).toList());

  private ConnectJson() {}

  static byte[] of(CoefficientRow row) {
    Map<String, @Nullable Object> payload = new LinkedHashMap<>();
    for (Schema.Field field : row.getSchema().getFields()) {
      Object value = row.get(field.pos());
      payload.put(
          field.name(), value instanceof Instant time ? Long.valueOf(time.toEpochMilli()) : value);
    }
    return PlainJson.toBytes(Map.of("schema", SCHEMA, "payload", payload));
  }

  private static Map<String, Object> field(Schema.Field field) {
    Schema type = field.schema().isUnion() ? field.schema().getTypes().get(1) : field.schema();
    Map<String, Object> described =
        new TreeMap<>(
            Map.of(
                "field",
                field.name(),
                "optional",
                field.schema().isUnion(),
                "type",
                type.getType() == Schema.Type.LONG ? "int64" : type.getType().getName()));
    if (type.getLogicalType() != null) {
      described.put("name", "org.apache.kafka.connect.data.Timestamp");
    }
    return described;
  }
}
