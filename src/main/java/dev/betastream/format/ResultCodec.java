package dev.betastream.format;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.betastream.engine.Kind;
import dev.betastream.model.Model;
import dev.betastream.model.Model.Encoding;
import dev.betastream.model.Rejection;
import dev.betastream.records.CoefficientRow;
import dev.betastream.records.Estimate;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.ClassSecurityValidator;
import org.jspecify.annotations.Nullable;

/**
 * Results as they stand on the output topics: Avro, framed for a registry or as single objects, or
 * plain JSON. Thread-safe.
 */
public final class ResultCodec {
  private final Model model;
  private final @Nullable SchemaRegistry registry;
  private final Map<Kind, byte[]> prefixes = new ConcurrentHashMap<>();
  private final Map<Schema, SpecificDatumReader<SpecificRecord>> readers =
      new ConcurrentHashMap<>();
  private final Map<Kind, BodyWriter> writers = new EnumMap<>(Kind.class);
  private final Map<Kind, BinaryMessageDecoder<SpecificRecord>> decoders =
      new EnumMap<>(Kind.class);

  static {
    // Avro makes no generated class that it has not been told to trust.
    ClassSecurityValidator.setGlobal(
        ClassSecurityValidator.composite(
            ClassSecurityValidator.getGlobal(),
            type -> type.getPackageName().equals(Estimate.class.getPackageName())));
  }

  public ResultCodec(Model model, @Nullable SchemaRegistry registry) {
    this.model = model;
    this.registry = registry;
    for (Kind kind : Kind.values()) {
      SpecificData data = SpecificData.getForSchema(kind.schema());
      writers.put(kind, new BodyWriter(data, kind.schema()));
      decoders.put(kind, new BinaryMessageDecoder<>(data, kind.schema()));
    }
  }

  public byte[] encode(SpecificRecord result) {
    boolean isJson = model.output().format() == Encoding.JSON;
    if (result instanceof CoefficientRow row && (isJson || registry == null)) {
      return ConnectJson.of(row);
    }
    if (isJson) {
      return PlainJson.toBytes(result);
    }
    try {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream(512);
      Kind kind = Kind.of(result);
      bytes.write(prefixes.computeIfAbsent(kind, this::prefix));
      requireNonNull(writers.get(kind)).write(result, bytes);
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
      Framing framing = registry == null ? null : Framing.of(registry, bytes, null);
      if (framing != null) {
        return readers
            .computeIfAbsent(
                framing.schema(),
                writer ->
                    new SpecificDatumReader<>(
                        writer, kind.schema(), SpecificData.getForSchema(kind.schema())))
            .read(
                null,
                DecoderFactory.get()
                    .binaryDecoder(bytes, framing.start(), bytes.length - framing.start(), null));
      }
      JsonNode json = Json.MAPPER.readTree(bytes);
      return (SpecificRecord)
          requireNonNull(
              PlainJson.read(
                  kind == Kind.COEFFICIENTS ? json.path("payload") : json, kind.schema()));
    } catch (RegistryException e) {
      throw e;
    } catch (Rejection | RuntimeException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private byte[] prefix(Kind kind) {
    return registry == null
        ? AvroInput.singleObjectHeader(kind.schema()).array()
        : Framing.prefix(registry.register(kind.topic(model), kind.schema()));
  }

  /** Avro's own message encoder writes to the stream a byte at a time; this one buffers. */
  private static final class BodyWriter {
    private static final ThreadLocal<@Nullable BinaryEncoder> ENCODER = new ThreadLocal<>();

    private final SpecificDatumWriter<SpecificRecord> body;

    BodyWriter(SpecificData data, Schema schema) {

      body = new SpecificDatumWriter<>(schema, data);
    }

    void write(SpecificRecord result, OutputStream out) throws IOException {

      BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(out, ENCODER.get());
      ENCODER.set(encoder);
      body.write(result, encoder);
      encoder.flush();
    }
  }

  /** Loaded only when JSON is read. */
  private static final class Json {
    static final ObjectMapper MAPPER = new ObjectMapper();
  }
}
