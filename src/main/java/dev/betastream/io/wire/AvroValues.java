package dev.betastream.io.wire;

import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.limits.Rejection.Reason;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Conversion;
import org.apache.avro.Conversions;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.avro.data.TimeConversions;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericFixed;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/**
 * Reads Avro by its writer's schema alone, for one thread. It gives Java strings, times and
 * decimals, and never makes a class that a schema names.
 */
public final class AvroValues {
  private static final GenericData CONVERSIONS = conversions();

  private BinaryDecoder in = DecoderFactory.get().binaryDecoder(new byte[0], null);

  /** Items may take no bytes, so a short record can claim billions. */
  private int itemsLeft;

  /**
   * Other languages' writers allow names that Java's does not, such as a namespace with a hyphen.
   */
  public static Schema.Parser parser() {
    return new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
  }

  static byte[] bytes(ByteBuffer value) {
    byte[] bytes = new byte[value.remaining()];
    value.duplicate().get(bytes);
    return bytes;
  }

  /** The one value that the bytes hold from a place on. */
  @Nullable Object read(Schema schema, byte[] bytes, int start) throws Rejection {
    String fault;
    try {
      in = DecoderFactory.get().binaryDecoder(bytes, start, bytes.length - start, in);
      itemsLeft = Limits.RECORD_BYTES;
      Object value = value(schema);
      if (in.isEnd()) {
        return value;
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
        Reason.UNREADABLE, "it is not an Avro record of " + schema.getName() + ": " + fault);
  }

  private @Nullable Object value(Schema schema) throws IOException {
    Object value =
        switch (schema.getType()) {
          case NULL -> null;
          case BOOLEAN -> in.readBoolean();
          case INT -> in.readInt();
          case LONG -> in.readLong();
          case FLOAT -> in.readFloat();
          case DOUBLE -> in.readDouble();
          case STRING -> in.readString();
          case BYTES -> in.readBytes(null);
          case FIXED -> fixed(schema);
          case ENUM -> schema.getEnumSymbols().get(in.readEnum());
          case UNION -> value(schema.getTypes().get(in.readIndex()));
          case RECORD -> record(schema);
          case MAP -> map(schema.getValueType());
          case ARRAY -> skippedArray(schema.getElementType());
        };
    Conversion<?> conversion =
        schema.getLogicalType() == null
            ? null
            : CONVERSIONS.getConversionFor(schema.getLogicalType());
    return conversion == null
        ? value
        : Conversions.convertToLogicalType(value, schema, schema.getLogicalType(), conversion);
  }

  private GenericRecord record(Schema schema) throws IOException {
    GenericData.Record record = new GenericData.Record(schema);
    List<Schema.Field> fields = schema.getFields();
    for (int i = 0; i < fields.size(); i++) {
      record.put(i, value(fields.get(i).schema()));
    }
    return record;
  }

  private Map<String, @Nullable Object> map(Schema values) throws IOException {
    Map<String, @Nullable Object> map = new HashMap<>();
    for (long left = in.readMapStart(); left > 0; left = left > 1 ? left - 1 : in.mapNext()) {
      map.put(in.readString(), value(values));
    }
    return map;
  }

  /** No field can name an item of an array, so none is kept. */
  private List<Object> skippedArray(Schema items) throws IOException {
    for (long left = in.readArrayStart(); left > 0; left = left > 1 ? left - 1 : in.arrayNext()) {
      if (--itemsLeft < 0) {
        throw new IOException("its arrays have too many items");
      }
      value(items);
    }
    return List.of();
  }

  private GenericFixed fixed(Schema schema) throws IOException {
    GenericFixed fixed = new GenericData.Fixed(schema);
    in.readFixed(fixed.bytes());
    return fixed;
  }

  private static GenericData conversions() {
    GenericData data = new GenericData();
    List.of(
            new Conversions.DecimalConversion(),
            new Conversions.BigDecimalConversion(),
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
