package dev.betastream.records;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.jspecify.annotations.NullMarked;

/** A record's schemas in earlier releases, whose fingerprints are in what those wrote. */
@NullMarked
final class EarlierSchemas {
  private static final int LATEST_RELEASE = 3;

  private EarlierSchemas() {}

  static List<Schema> of(Schema schema) {
    return IntStream.range(1, LATEST_RELEASE)
        .mapToObj(release -> asOf(release, schema, new HashMap<>()))
        .filter(earlier -> !earlier.equals(schema))
        .toList();
  }

  private static Schema asOf(int release, Schema schema, Map<String, Schema> records) {
    if (schema.getType() == Schema.Type.ARRAY) {
      return Schema.createArray(asOf(release, schema.getElementType(), records));
    }
    if (schema.isUnion()) {
      return Schema.createUnion(
          schema.getTypes().stream().map(each -> asOf(release, each, records)).toList());
    }
    if (schema.getType() != Schema.Type.RECORD || records.containsKey(schema.getFullName())) {
      return records.getOrDefault(schema.getFullName(), schema);
    }
    Schema record =
        Schema.createRecord(schema.getName(), schema.getDoc(), schema.getNamespace(), false);
    records.put(schema.getFullName(), record);
    record.setFields(
        schema.getFields().stream()
            .filter(
                field ->
                    !(field.getObjectProp("since") instanceof Integer since && since > release))
            .map(field -> new Schema.Field(field, asOf(release, field.schema(), records)))
            .toList());
    return record;
  }
}
