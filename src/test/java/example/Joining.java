package example;

import dev.betastream.api.Betastream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.KTable;

/** The example in docs/library.md: a table is joined upstream of Betastream. */
public final class Joining {
  private Joining() {}

  /** From sales and the latest prices, both keyed by shop, to the results. */
  public static KStream<String, SpecificRecord> results(
      KStream<String, Map<String, ?>> sales, KTable<String, Double> prices, Path modelFile) {
    return sales
        .leftJoin(prices, Joining::withPrice)
        .process(Betastream.load(modelFile).processor());
  }

  /** A sale with no price yet has a missing one, and is a step with no update. */
  private static Map<String, ?> withPrice(Map<String, ?> sale, Double price) {
    Map<String, Object> fields = new HashMap<>(sale);
    fields.put("price", price);
    return fields;
  }
}
