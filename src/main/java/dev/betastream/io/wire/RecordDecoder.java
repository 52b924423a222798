package dev.betastream.io.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.model.Model;
import dev.betastream.model.Model.Encoding;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.limits.Rejection.Reason;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/** Opens an input record's bytes as JSON or Avro, as the model says or as they show. */
public final class RecordDecoder {
  private final Model.Input input;
  private final @Nullable SchemaRegistry registry;
  private @Nullable AvroInput avro;

  public RecordDecoder(Model.Input input, @Nullable SchemaRegistry registry) {
    this.input = input;
    this.registry = registry;
  }

  /** A decoder for records that are JSON whatever the model says of its topic. */
  public RecordDecoder onlyJson() {
    return new RecordDecoder(
        new Model.Input(
            input.topic(),
            Encoding.JSON,
            null,
            input.keyed(),
            input.rejectsRepeats(),
            input.missing(),
            input.decimal(),
            null),
        null);
  }

  /** A key as text. An Avro key gives its value, so that a new schema id names no new series. */
  public @Nullable String keyText(byte @Nullable [] key, byte @Nullable [] schemaId)
      throws Rejection {
    RegistryFraming framing =
        key == null || registry == null ? null : RegistryFraming.of(registry, key, schemaId);
    if (key == null || framing == null) {
      return key == null ? null : new String(key, UTF_8);
    }
    Object value = avro().datum(framing, key);
    return value instanceof GenericRecord record
        ? record.getSchema().getFields().stream()
            .map(field -> String.valueOf(record.get(field.pos())))
            .collect(Collectors.joining("/"))
        : Objects.toString(value, null);
  }

  /** Opens a value, whose schema's id may have come in a header. */
  public Fields decode(byte @Nullable [] bytes, byte @Nullable [] schemaId) throws Rejection {
    if (bytes == null) {
      throw new Rejection(Reason.UNREADABLE, "it has no value (a tombstone)");
    }
    requireSmallEnough(bytes);
    RegistryFraming framing =
        registry == null || input.format() == Encoding.JSON
            ? null
            : RegistryFraming.of(registry, bytes, schemaId);
    if (framing != null) {
      return avro().read(framing, bytes);
    }
    if (registry == null
        && input.schema() == null
        && input.format() == Encoding.AUTO
        && RegistryFraming.hasId(bytes)
        && bytes[1] == 0) {
      throw new Rejection(
          Reason.UNREADABLE,
          "it is framed for a schema registry; name that in schema-registry.url");
    }
    if (input.format() == Encoding.AVRO
        || (input.format() == Encoding.AUTO && AvroInput.isSingleObject(bytes))) {
      return avro().read(bytes);
    }
    try {
      return JsonInput.read(bytes);
    } catch (Rejection notJson) {
      if (input.format() == Encoding.JSON || input.schema() == null) {
        throw notJson;
      }
      try {
        return avro().read(bytes);
      } catch (Rejection notAvro) {
        throw bytes.length > 0 && bytes[0] == '{' ? notJson : notAvro;
      }
    }
  }

  public static void requireSmallEnough(byte[] bytes) throws Rejection {
    if (bytes.length > Limits.RECORD_BYTES) {
      throw new Rejection(Reason.TOO_LARGE, "it is longer than " + Limits.RECORD_BYTES + " bytes");
    }
  }

  private AvroInput avro() {
    if (avro == null) {
      avro = new AvroInput(input.schema());
    }
    return avro;
  }
}
