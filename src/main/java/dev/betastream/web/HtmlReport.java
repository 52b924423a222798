package dev.betastream.web;

import static java.util.Objects.requireNonNull;

import dev.betastream.engine.ResultKind;
import dev.betastream.model.Model;
import dev.betastream.model.SpatialWeights;
import dev.betastream.model.Structure;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Gathers a replay's results, in bounded memory, for one self-contained page. */
public final class HtmlReport implements ResultSource {
  private static final int MOST_CHARTED = 60;
  private static final int MOST_SERIES = 100_000;
  private static final int MOST_ROWS = 2000;
  private static final int MOST_TERMS = 12;

  private final Model model;
  private final FleetTable table = new FleetTable();
  private final EventLog events;
  private boolean isWhole = true;

  /** The series, or sites within them, that have charts. */
  private final Set<List<@Nullable String>> charted = new LinkedHashSet<>();

  private final Map<List<@Nullable Object>, Deque<SpecificRecord>> kept = new HashMap<>();

  public HtmlReport(Model model) {
    this.model = model;
    events = new EventLog(model);
  }

  public void take(SpecificRecord result) {
    // A file's alerts all arrive at once, so those of one step make an incident.
    events.take(
        result,
        result instanceof Alert alert
            ? (alert.getTime() != null
                ? alert.getTime().toEpochMilli()
                : alert.getStep() * Duration.ofDays(1).toMillis())
            : 0);
    ResultKind kind = ResultKind.of(result);
    if (kind == ResultKind.REJECTED || kind == ResultKind.COEFFICIENTS) {
      return;
    }
    String series = result.get(result.getSchema().getField("series").pos()).toString();
    SpatialWeights weights = model.structure().weights();
    String site = result instanceof Alert || weights == null ? null : ResultKind.memberOf(result);
    boolean fits = table.size() < MOST_SERIES || table.has(series);
    isWhole &= fits;
    if (fits && result instanceof Estimate estimate) {
      table.estimated(estimate);
    }
    if (charted.size() < MOST_CHARTED && kind != ResultKind.ALERTS) {
      charted.add(Arrays.asList(series, site));
    }
    if (result instanceof Estimate estimate) {
      estimate.setCovariance(null);
      estimate.setDynamics(null);
    }
    if (charted.contains(Arrays.asList(series, site))) {
      keep(
          Arrays.asList(kind, series, site),
          result,
          kind != ResultKind.FORECASTS
              ? SeriesView.POINTS
              : model.structure().forecastScope() == Structure.Scope.UNIT
                  ? SeriesView.UNIT_FORECASTS
                  : 1);
    }
    if (weights != null
        && kind != ResultKind.FORECASTS
        && (site != null || kind == ResultKind.ALERTS)
        && charted.contains(Arrays.asList(series, weights.sites().get(0)))
        && !charted.contains(Arrays.asList(series, null))) {
      keep(
          Arrays.asList(kind, series, null),
          result,
          kind == ResultKind.ALERTS ? SeriesView.POINTS : weights.sites().size() + 50);
    }
  }

  public String html() {
    SeriesView view = new SeriesView(model, this);
    List<Object> shown = new ArrayList<>();
    for (List<@Nullable String> each : charted) {
      if (each.get(1) != null
          || model.structure().forecastScope() != Structure.Scope.SITE
          || model.forecast().horizon() == 0) {
        shown.add(view.of(requireNonNull(each.get(0)), each.get(1)));
      }
    }
    FleetView fleet = new FleetView(model, this);
    List<Object> fronts =
        new ArrayList<>(List.of(fleet.front(null, "", FleetTable.Sort.SERIES, MOST_ROWS)));
    table.terms().stream()
        .limit(MOST_TERMS)
        .filter(term -> !term.equals(table.term(null)))
        .forEach(term -> fronts.add(fleet.front(term, "", FleetTable.Sort.SERIES, MOST_ROWS)));
    return Page.with(
        Map.of(
            "about",
            fleet.about(),
            "list",
            fleet.series("", 5000),
            "fronts",
            fronts,
            "series",
            shown));
  }

  @Override
  public FleetTable table() {
    return table;
  }

  @Override
  public boolean isWhole() {
    return isWhole;
  }

  @Override
  public EventLog events() {
    return events;
  }

  @Override
  public History history(ResultKind kind, String series, @Nullable String member, int most) {
    Deque<SpecificRecord> results =
        kept.getOrDefault(Arrays.asList(kind, series, member), new ArrayDeque<>());
    return new History(results.stream().skip(Math.max(0, results.size() - most)).toList(), true);
  }

  private void keep(List<@Nullable Object> key, SpecificRecord result, int most) {
    Deque<SpecificRecord> results = kept.computeIfAbsent(key, same -> new ArrayDeque<>());
    results.addLast(result);
    if (results.size() > most) {
      results.removeFirst();
    }
  }
}
