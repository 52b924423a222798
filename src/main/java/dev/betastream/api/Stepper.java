package dev.betastream.api;

import dev.betastream.engine.InMemorySeries;
import dev.betastream.engine.ResultKind;
import dev.betastream.io.datafile.FileFeed;
import dev.betastream.io.datafile.FileRow;
import dev.betastream.io.wire.InputWarnings;
import dev.betastream.io.wire.PlainJson;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;

/** Steps a model's series through records, without Kafka. It belongs to one thread. */
public final class Stepper {
  private final FileFeed feed;
  private final InMemorySeries allSeries;
  private long records;

  Stepper(Model model) {

    allSeries = new InMemorySeries(ModelKinds.engine(model, EnumSet.allOf(ResultKind.class)));
    feed = new FileFeed(model, "step", allSeries, InputWarnings.ofStream(model));
  }

  /** Takes one record's fields, and gives its estimates, forecasts and alerts, or its rejection. */
  public List<SpecificRecord> step(Map<String, ?> fields) {
    List<SpecificRecord> results = new ArrayList<>();
    byte[] bytes = PlainJson.toBytes(fields);
    feed.take(new FileRow.Raw(++records, bytes, ""), results::add);
    return results;
  }

  /** Gives the results of all that waits for {@code time.grace} or for its step to close. */
  public List<SpecificRecord> release() {
    List<SpecificRecord> results = new ArrayList<>();
    allSeries.release(results::add);
    return results;
  }
}
