package dev.betastream.analysis;

import dev.betastream.engine.Engine;
import dev.betastream.engine.Lanes;
import dev.betastream.model.Model;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.regression.Design;
import dev.betastream.regression.History;
import dev.betastream.regression.Position;
import dev.betastream.regression.Row;
import dev.betastream.regression.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Stands in for a regression, and only keeps its rows. */
public final class Collector implements Subject {
  private final String series;
  private final Design design;
  private final History history;
  private final List<Row> rows = new ArrayList<>();

  private Collector(String series, Design design) {
    this.series = series;
    this.design = design;
    history = new History(design);
  }

  public static Lanes lanes(Model model) {
    return new Lanes(
        new Engine(
            model,
            parameters -> {
              Design design = new Design(model, parameters);
              return (series, shelf) -> new Collector(series, design);
            }));
  }

  /** The series that have rows. */
  public static List<Sample> samples(Lanes lanes) {
    return lanes.subjects(Collector.class).stream()
        .filter(each -> !each.rows.isEmpty())
        .map(
            each ->
                new Sample(
                    each.series, null, each.design.parameters(), each.history.layout(), each.rows))
        .toList();
  }

  @Override
  public void check(Reading observation) throws Rejection {
    design.check(observation);
  }

  @Override
  public void take(Position at, Reading observation, Consumer<SpecificRecord> out)
      throws Rejection {
    rows.add(history.take(observation, at));
  }
}
