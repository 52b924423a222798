package dev.betastream.engine;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Limits;
import java.util.LinkedHashSet;
import java.util.Set;
import org.apache.avro.SchemaNormalization;

/** The fingerprints of the records in a series' current step, to tell an exact repeat. */
final class Repeats {
  private final Set<Long> seen = new LinkedHashSet<>();

  static long fingerprint(Origin origin) {
    byte[] bytes = origin.bytes().get();
    return bytes == null ? 0 : SchemaNormalization.fingerprint64(bytes);
  }

  boolean has(long fingerprint) {
    return fingerprint != 0 && seen.contains(fingerprint);
  }

  void add(long fingerprint, boolean newStep) {
    if (newStep) {
      seen.clear();
    } else if (seen.size() >= Limits.REPEATS) {
      seen.remove(seen.iterator().next());
    }
    seen.add(fingerprint);
  }

  void write(StateWriter out) {
    out.whole(seen.size());
    seen.forEach(out::whole);
  }

  void read(StateReader in) {
    for (int left = in.count(); left > 0; left--) {
      seen.add(in.whole());
    }
  }
}
