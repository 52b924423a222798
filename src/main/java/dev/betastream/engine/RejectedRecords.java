package dev.betastream.engine;

import dev.betastream.model.Model;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Rejected;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Makes the {@link Rejected} record for an input record that cannot be used. */
public final class RejectedRecords {
  private static final int LONGEST_MESSAGE = 1000;

  private RejectedRecords() {}

  public static Rejected of(
      Model model, @Nullable String series, Rejection cause, RecordOrigin origin) {
    Rejected rejected = new Rejected();
    rejected.setModel(model.name());
    rejected.setSeries(series);
    rejected.setReason(cause.reason().label());
    String message = cause.getMessage();
    rejected.setMessage(message.substring(0, Math.min(message.length(), LONGEST_MESSAGE)));
    rejected.setSource(origin.source());
    if (origin.partition() < 0) {
      rejected.setLine(origin.offset());
    } else {
      rejected.setPartition(origin.partition());
      rejected.setOffset(origin.offset());
    }
    byte[] original = origin.bytes().get();
    if (original != null) {
      rejected.setTruncated(original.length > Limits.RECORD_BYTES);
      rejected.setOriginal(
          ByteBuffer.wrap(original, 0, Math.min(original.length, Limits.RECORD_BYTES)));
    }
    return rejected;
  }
}
