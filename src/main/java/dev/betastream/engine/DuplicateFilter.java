package dev.betastream.engine;

import dev.betastream.model.limits.Limits;
import java.util.Arrays;
import org.apache.avro.SchemaNormalization;

/** The fingerprints of the records in one step, to tell an exact repeat. */
final class DuplicateFilter {
  private static final long[] NONE = {};

  /** Oldest first. */
  long[] seen = NONE;

  static long fingerprint(RecordOrigin origin) {
    byte[] bytes = origin.bytes().get();
    return bytes == null ? 0 : SchemaNormalization.fingerprint64(bytes);
  }

  boolean has(long fingerprint) {
    return fingerprint != 0 && Arrays.stream(seen).anyMatch(earlier -> earlier == fingerprint);
  }

  void add(long fingerprint, boolean newStep) {
    int kept = newStep ? 0 : Math.min(seen.length, Limits.REPEATS - 1);
    seen = Arrays.copyOfRange(seen, seen.length - kept, seen.length + 1);
    seen[kept] = fingerprint;
  }
}
