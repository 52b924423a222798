package dev.betastream.format;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.betastream.engine.Kind;
import dev.betastream.model.Model.Encoding;
import dev.betastream.records.Estimate;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.EnumMap;
import java.util.Map;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.ClassSecurityValidator;

/** Results as they stand on the output topics: Avro single objects, or plain JSON. Thread-safe. */
public final class ResultCodec {
  private final Encoding encoding;
  private final Map<Kind, BinaryMessageEncoder<SpecificRecord>> encoders =
      new EnumMap<>(Kind.class);
  private final Map<Kind, BinaryMessageDecoder<SpecificRecord>> decoders =
      new EnumMap<>(Kind.class);

  static {
    // Avro makes no generated class that it has not been told to trust.
    ClassSecurityValidator.setGlobal(
        ClassSecurityValidator.composite(
            ClassSecurityValidator.getGlobal(),
            type -> type.getPackageName().equals(Estimate.class.getPackageName())));
  }

  public ResultCodec(Encoding encoding) {
    this.encoding = encoding;
    for (Kind kind : Kind.values()) {
      SpecificData data = SpecificData.getForSchema(kind.schema());
      encoders.put(kind, new BinaryMessageEncoder<>(data, kind.schema()));
      decoders.put(kind, new BinaryMessageDecoder<>(data, kind.schema()));
    }
  }

  public byte[] encode(SpecificRecord result) {
    try {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream(512);
      if (encoding == Encoding.JSON) {
        try (JsonGenerator json = PlainJson.generator(bytes)) {
          PlainJson.write(result, json);
        }
      } else {
        requireNonNull(encoders.get(Kind.of(result))).encode(result, bytes);
      }
      return bytes.toByteArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads either encoding, since a topic holds both once output.format has been changed. */
  public SpecificRecord decode(Kind kind, byte[] bytes) throws IOException {
    try {
      if (AvroInput.isSingleObject(bytes)) {
        return requireNonNull(decoders.get(kind)).decode(bytes);
      }
      return (SpecificRecord)
          requireNonNull(PlainJson.read(Json.MAPPER.readTree(bytes), kind.schema()));
    } catch (RuntimeException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** Loaded only when JSON is read. */
  private static final class Json {
    static final ObjectMapper MAPPER = new ObjectMapper();
  }
}
