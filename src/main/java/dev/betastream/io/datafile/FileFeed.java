package dev.betastream.io.datafile;

import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.engine.RecordOrigin;
import dev.betastream.engine.ResultKind;
import dev.betastream.engine.ResultSink;
import dev.betastream.io.wire.Fields;
import dev.betastream.io.wire.ObservationReader;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Rejected;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Feeds a data file's rows to the series of a model, and accounts for every row. */
public final class FileFeed {
  private FileFeed() {}

  /** Gives every result and rejection to the sink, and at the end releases what waits. */
  public static RecordCounts run(
      Model model, DataFile file, InMemorySeries allSeries, Consumer<SpecificRecord> sink) {
    ObservationReader reader = new ObservationReader(model);
    RecordCounts counts = new RecordCounts();
    ResultSink out =
        new ResultSink() {
          @Override
          public void accept(SpecificRecord result) {
            if (result instanceof Rejected rejected) {
              counts.reject(rejected);
            }
            sink.accept(result);
          }

          @Override
          public void used(long records) {
            counts.accept(records);
          }

          @Override
          public void passedOver() {
            counts.passOver();
          }

          @Override
          public void planned() {
            counts.accept(1);
          }
        };
    file.forEach(row -> feed(model, reader, row, file.name(), allSeries, out));
    allSeries.release(out);
    return counts;
  }

  /** Feeds one row. */
  public static void feed(
      Model model,
      ObservationReader reader,
      FileRow row,
      String source,
      InMemorySeries allSeries,
      ResultSink out) {
    RecordOrigin origin =
        new RecordOrigin(source, -1, row.line(), System.currentTimeMillis(), row::bytes);
    String series = null;
    try {
      Fields fields = row.fields();
      series = reader.series(fields, FileRow.keyOf(fields));
      allSeries.take(series, reader.read(fields), origin, out);
    } catch (Rejection cause) {
      out.reject(model, series, cause, origin);
    }
  }

  /** Runs a model's own engine, and gives the sink one kind of result. */
  public static RecordCounts replay(
      Engine engine, DataFile file, ResultKind kind, Consumer<SpecificRecord> sink) {
    return run(
        engine.model(), file, new InMemorySeries(engine), result -> kind.select(result, sink));
  }
}
