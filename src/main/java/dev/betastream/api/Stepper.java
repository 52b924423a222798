package dev.betastream.api;

import dev.betastream.engine.Engine;
import dev.betastream.engine.Kind;
import dev.betastream.engine.Lanes;
import dev.betastream.format.FileFeed;
import dev.betastream.format.FileRow;
import dev.betastream.format.ObservationReader;
import dev.betastream.format.PlainJson;
import dev.betastream.model.Model;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;

/** Steps a model's series through records, without Kafka. It belongs to one thread. */
public final class Stepper {
  private final Model model;
  private final ObservationReader reader;
  private final Lanes lanes;
  private long records;

  Stepper(Model model) {
    this.model = model;
    reader = new ObservationReader(model);
    lanes = new Lanes(new Engine(model, EnumSet.allOf(Kind.class)));
  }

  /** Takes one record's fields, and gives its estimates, forecasts and alerts, or its rejection. */
  public List<SpecificRecord> step(Map<String, ?> fields) {
    List<SpecificRecord> results = new ArrayList<>();
    byte[] bytes = PlainJson.toBytes(fields);
    FileFeed.feed(
        model, reader, new FileRow.Raw(++records, bytes, ""), "step", lanes, results::add);
    return results;
  }

  /** Gives the results of all that waits for {@code time.grace} or for its step to close. */
  public List<SpecificRecord> release() {
    List<SpecificRecord> results = new ArrayList<>();
    lanes.release(results::add);
    return results;
  }
}
