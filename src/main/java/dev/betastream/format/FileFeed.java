package dev.betastream.format;

import dev.betastream.model.Model;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.records.Rejected;
import java.util.function.Consumer;

/** Feeds a data file's observations to whatever works on them, and accounts for every row. */
public final class FileFeed {
  private FileFeed() {}

  /** Takes in one observation, or rejects it and changes nothing. */
  public interface Handler {
    void take(String series, Reading observation) throws Rejection;
  }

  public static Tally run(
      Model model, DataFile file, Handler handler, Consumer<Rejected> rejections) {
    ObservationReader reader = new ObservationReader(model);
    Tally tally = new Tally();
    file.forEach(
        row -> {
          String series = null;
          try {
            Fields fields = row.fields();
            series = reader.series(fields, FileRow.keyOf(fields));
            handler.take(series, reader.read(fields));
            tally.accept(1);
          } catch (Rejection cause) {
            Rejected rejected = Rejections.of(model, series, cause, row.bytes());
            rejected.setSource(file.name());
            rejected.setLine(row.line());
            tally.reject(rejected);
            rejections.accept(rejected);
          }
        });
    return tally;
  }
}
