package dev.betastream.format;

import dev.betastream.model.Limits;
import dev.betastream.model.Model;
import dev.betastream.model.Model.Encoding;
import dev.betastream.model.Rejection;
import dev.betastream.model.Rejection.Reason;
import org.jspecify.annotations.Nullable;

/** Opens an input record's bytes as JSON or Avro, as the model says or as they show. */
public final class RecordDecoder {
  private final Model.Input input;
  private @Nullable AvroInput avro;

  public RecordDecoder(Model.Input input) {
    this.input = input;
  }

  public Fields decode(byte @Nullable [] bytes) throws Rejection {
    if (bytes == null) {
      throw new Rejection(Reason.UNREADABLE, "it has no value (a tombstone)");
    }
    requireSmallEnough(bytes);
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

  static void requireSmallEnough(byte[] bytes) throws Rejection {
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
