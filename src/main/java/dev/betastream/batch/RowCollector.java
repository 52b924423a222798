package dev.betastream.batch;

import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Stands in for a regression, and only keeps its rows. */
public final class RowCollector implements SeriesEstimator {
  private final String series;
  private final RowBuilder design;
  private final InputHistory history;
  private final List<RegressionRow> rows = new ArrayList<>();

  private RowCollector(String series, RowBuilder design) {
    this.series = series;
    this.design = design;
    history = new InputHistory(design);
  }

  public static InMemorySeries allSeries(Model model) {
    return new InMemorySeries(
        new Engine(
            model,
            parameters -> {
              RowBuilder design = new RowBuilder(model, parameters);
              return (series, sideStore) -> new RowCollector(series, design);
            }));
  }

  /** The series that have rows. */
  public static List<Sample> samples(InMemorySeries allSeries) {
    return allSeries.estimators(RowCollector.class).stream()
        .filter(each -> !each.rows.isEmpty())
        .map(
            each ->
                new Sample(
                    each.series, null, each.design.parameters(), each.history.layout(), each.rows))
        .toList();
  }

  @Override
  public void check(ParsedRecord observation) throws Rejection {
    design.check(observation);
  }

  @Override
  public void take(Position at, ParsedRecord observation, Consumer<SpecificRecord> out)
      throws Rejection {
    rows.add(history.take(observation, at));
  }
}
