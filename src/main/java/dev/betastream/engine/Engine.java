package dev.betastream.engine;

import dev.betastream.model.Model;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.model.Specification;
import dev.betastream.records.Alert;
import dev.betastream.regression.Row;
import dev.betastream.regression.Series;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.specific.SpecificRecord;

/**
 * Steps series through their records. It is deterministic: the same records in the same order give
 * the same bits, whether or not a series is saved and restored between them.
 *
 * <p>The driver keeps the series. An engine and its series belong to one thread.
 */
public final class Engine {
  private final Model model;
  private final Order order;
  private final boolean forecasts;
  private final StoredForm usual;
  private final Map<String, StoredForm> special = new HashMap<>();

  /** An engine that may skip the work for kinds of result that are not wanted. */
  public Engine(Model model, Set<Kind> wanted) {
    this.model = model;
    order = new Order(model.time());
    forecasts = wanted.contains(Kind.FORECASTS) && model.forecast().horizon() > 0;
    usual = new StoredForm(model, model.parameters());
  }

  public Series start(String name) {
    return formOf(name).start(name);
  }

  /**
   * Takes in one record.
   *
   * @param arrival when the record arrived, in epoch milliseconds
   * @return the results, in order; none for a plan
   * @throws Rejection if the record cannot be used; the series is then unchanged
   */
  public List<SpecificRecord> step(Series series, Reading observation, long arrival)
      throws Rejection {
    Row row = order.admit(series.history(), observation, arrival);
    if (row == null) {
      return List.of();
    }
    List<Alert> alerts = new ArrayList<>(0);
    List<SpecificRecord> results = new ArrayList<>(2);
    results.add(series.estimate(row, alerts));
    if (forecasts) {
      results.add(series.forecast());
    }
    results.addAll(alerts);
    return results;
  }

  public byte[] save(Series series) {
    return formOf(series.name()).write(series);
  }

  /**
   * Opens what {@link #save} gave.
   *
   * @throws StateException if it comes from another format or an incompatible model
   */
  public Series restore(String name, byte[] bytes) {
    return formOf(name).read(name, bytes);
  }

  private StoredForm formOf(String series) {
    Specification own = model.perSeries().get(series);
    return own == null ? usual : special.computeIfAbsent(series, key -> new StoredForm(model, own));
  }
}
