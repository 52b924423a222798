package dev.betastream.format;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.betastream.engine.Kind;
import dev.betastream.model.Model.Encoding;
import dev.betastream.records.Estimate;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.EnumMap;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.ClassSecurityValidator;
import org.jspecify.annotations.Nullable;

/** Results as they stand on the output topics: Avro single objects, or plain JSON. Thread-safe. */
public final class ResultCodec {
  private final Encoding encoding;
  private final Map<Kind, SingleObjectWriter> writers = new EnumMap<>(Kind.class);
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
      writers.put(kind, new SingleObjectWriter(data, kind.schema()));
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
        requireNonNull(writers.get(Kind.of(result))).write(result, bytes);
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

  /** Avro's own message encoder writes to the stream a byte at a time; this one buffers. */
  private static final class SingleObjectWriter {
    private static final ThreadLocal<@Nullable BinaryEncoder> ENCODER = new ThreadLocal<>();

    private final byte[] header;
    private final SpecificDatumWriter<SpecificRecord> body;

    SingleObjectWriter(SpecificData data, Schema schema) {
      header = AvroInput.singleObjectHeader(schema).array();
      body = new SpecificDatumWriter<>(schema, data);
    }

    void write(SpecificRecord result, OutputStream out) throws IOException {
      out.write(header);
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
