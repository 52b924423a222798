package dev.betastream.analysis;

import dev.betastream.engine.Order;
import dev.betastream.model.Model;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.model.Specification;
import dev.betastream.regression.Design;
import dev.betastream.regression.History;
import dev.betastream.regression.Row;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects a file's observations by series, under the same rules of order as the engine's. */
public final class Samples {
  private final Model model;
  private final Order order;
  private final long now;
  private final Design usual;
  private final Map<String, Collected> bySeries = new LinkedHashMap<>();

  private record Collected(History history, List<Row> rows) {}

  public Samples(Model model, long now) {
    this.model = model;
    this.now = now;
    order = new Order(model.time());
    usual = new Design(model, model.parameters());
  }

  public void take(String series, Reading observation) throws Rejection {
    Collected collected = bySeries.get(series);
    if (collected == null) {
      Specification own = model.perSeries().get(series);
      collected =
          new Collected(
              new History(own == null ? usual : new Design(model, own)), new ArrayList<>());
    }
    Row row = order.admit(collected.history(), observation, now);
    if (row != null) {
      collected.rows().add(row);
      bySeries.put(series, collected);
    }
  }

  /** In the order of their first rows. */
  public List<Sample> all() {
    List<Sample> samples = new ArrayList<>();
    bySeries.forEach(
        (series, collected) ->
            samples.add(
                new Sample(
                    series,
                    model.parametersOf(series),
                    collected.history().layout(),
                    collected.rows())));
    return samples;
  }
}
