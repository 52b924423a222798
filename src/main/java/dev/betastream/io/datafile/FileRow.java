package dev.betastream.io.datafile;

import dev.betastream.io.wire.Fields;
import dev.betastream.io.wire.JsonInput;
import dev.betastream.io.wire.RecordDecoder;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Rejection;
import org.jspecify.annotations.Nullable;

/** One row of a data file. */
public interface FileRow {
  long line();

  /**
   * The row as it would stand on a topic: a JSON object, or the text of a row that is no record.
   */
  byte[] bytes();

  Fields fields() throws Rejection;

  /** What a file has in place of the Kafka key: a field named {@code $key}, or else {@code key}. */
  static @Nullable String keyOf(Fields fields) {
    Object key = fields.get(Model.KEY);
    return (key != Fields.ABSENT ? key : fields.get("key")) instanceof String text ? text : null;
  }

  /** A row that is held as bytes; it has a fault when it is known to be no record. */
  final class Raw implements FileRow {
    private final long line;
    private final byte[] bytes;
    private final String fault;

    public Raw(long line, byte[] bytes, String fault) {
      this.line = line;
      this.bytes = bytes;
      this.fault = fault;
    }

    static Raw of(FileRow row) {
      return row instanceof Raw raw ? raw : new Raw(row.line(), row.bytes(), "");
    }

    @Override
    public long line() {
      return line;
    }

    @Override
    public byte[] bytes() {
      return bytes;
    }

    @Override
    public Fields fields() throws Rejection {
      if (!fault.isEmpty()) {
        throw new Rejection(Rejection.Reason.UNREADABLE, fault);
      }
      RecordDecoder.requireSmallEnough(bytes);
      return JsonInput.read(bytes);
    }

    String fault() {
      return fault;
    }
  }
}
