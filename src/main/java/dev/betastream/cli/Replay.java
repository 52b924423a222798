package dev.betastream.cli;

import dev.betastream.engine.Engine;
import dev.betastream.engine.Kind;
import dev.betastream.format.DataFile;
import dev.betastream.format.FileFeed;
import dev.betastream.format.Tally;
import dev.betastream.model.Model;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.regression.Series;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** The file driver: steps a file's series through the engine, with their states in memory. */
final class Replay {
  private final Model model;
  private final Kind kind;
  private final Engine engine;
  private final Map<String, Series> states = new HashMap<>();

  /** A replay that gives one kind of result. */
  Replay(Model model, Kind kind) {
    this.model = model;
    this.kind = kind;
    engine = new Engine(model, EnumSet.of(kind));
  }

  Tally run(DataFile file, Consumer<SpecificRecord> sink) {
    Consumer<SpecificRecord> wanted =
        result -> {
          if (Kind.of(result) == kind) {
            sink.accept(result);
          }
        };
    return FileFeed.run(
        model,
        file,
        (name, observation) -> step(name, observation).forEach(wanted),
        wanted::accept);
  }

  int seriesCount() {
    return states.size();
  }

  private List<SpecificRecord> step(String name, Reading observation) throws Rejection {
    Series known = states.get(name);
    Series series = known == null ? engine.start(name) : known;
    List<SpecificRecord> results = engine.step(series, observation, System.currentTimeMillis());
    if (known == null) {
      states.put(name, series);
    }
    return results;
  }
}
