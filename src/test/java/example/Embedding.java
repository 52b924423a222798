package example;

import dev.betastream.api.Betastream;
import dev.betastream.records.Alert;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.streams.kstream.KStream;

/** The example in docs/library.md: a user's own topology, with Betastream as one of its steps. */
public final class Embedding {
  private Embedding() {}

  /** From sales keyed by shop, to the messages of their alerts. */
  public static KStream<String, String> alerts(
      KStream<String, Map<String, ?>> sales, Path modelFile) {
    return sales
        .process(Betastream.load(modelFile).processor())
        .filter((shop, result) -> result instanceof Alert)
        .mapValues(result -> ((Alert) result).getMessage());
  }
}
