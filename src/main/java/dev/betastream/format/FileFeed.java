package dev.betastream.format;

import dev.betastream.engine.Engine;
import dev.betastream.engine.Kind;
import dev.betastream.engine.Lanes;
import dev.betastream.engine.Origin;
import dev.betastream.engine.Outlet;
import dev.betastream.engine.Rejections;
import dev.betastream.model.Model;
import dev.betastream.model.Rejection;
import dev.betastream.records.Rejected;
import java.util.EnumSet;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Feeds a data file's observations to the lanes of a model, and accounts for every row. */
public final class FileFeed {
  private FileFeed() {}

  /** Gives every result and rejection to the sink, and at the end releases what waits. */
  public static Tally run(Model model, DataFile file, Lanes lanes, Consumer<SpecificRecord> sink) {
    ObservationReader reader = new ObservationReader(model);
    Tally tally = new Tally();
    Outlet out =
        new Outlet() {
          @Override
          public void accept(SpecificRecord result) {
            if (result instanceof Rejected rejected) {
              tally.reject(rejected);
            }
            sink.accept(result);
          }

          @Override
          public void used() {
            tally.accept(1);
          }

          @Override
          public void planned() {
            tally.accept(1);
          }
        };
    file.forEach(row -> feed(model, reader, row, file.name(), lanes, out));
    lanes.release(out);
    return tally;
  }

  /** Feeds one row. */
  public static void feed(
      Model model, ObservationReader reader, FileRow row, String source, Lanes lanes, Outlet out) {
    Origin origin = new Origin(source, -1, row.line(), System.currentTimeMillis(), row::bytes);
    String series = null;
    try {
      Fields fields = row.fields();
      series = reader.series(fields, FileRow.keyOf(fields));
      lanes.take(series, reader.read(fields), origin, out);
    } catch (Rejection cause) {
      out.accept(Rejections.of(model, series, cause, origin));
    }
  }

  /** Runs the model itself, for one kind of result. */
  public static Tally replay(Model model, DataFile file, Kind kind, Consumer<SpecificRecord> sink) {
    return run(
        model,
        file,
        new Lanes(new Engine(model, EnumSet.of(kind))),
        result -> kind.select(result, sink));
  }
}
