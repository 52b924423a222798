package dev.betastream.web;

import static java.util.Objects.requireNonNull;

import dev.betastream.engine.ResultKind;
import dev.betastream.model.Model;
import dev.betastream.model.SpatialWeights;
import dev.betastream.model.Structure;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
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

  private final Model model;
  private final SeriesCatalogue catalogue = new SeriesCatalogue();

  /** The series, or sites within them, that have charts. */
  private final Set<List<@Nullable String>> charted = new LinkedHashSet<>();

  private final Map<List<@Nullable Object>, Deque<SpecificRecord>> kept = new HashMap<>();

  public HtmlReport(Model model) {
    this.model = model;
  }

  public void take(SpecificRecord result) {
    catalogue.take(result);
    ResultKind kind = ResultKind.of(result);
    if (kind == ResultKind.REJECTED || kind == ResultKind.COEFFICIENTS) {
      return;
    }
    String series = result.get(result.getSchema().getField("series").pos()).toString();
    SpatialWeights weights = model.structure().weights();
    String site = result instanceof Alert || weights == null ? null : ResultSource.memberOf(result);
    catalogue.see(series);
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
          kind == ResultKind.FORECASTS ? 1 : Views.POINTS);
    }
    if (weights != null
        && kind != ResultKind.FORECASTS
        && (site != null || kind == ResultKind.ALERTS)
        && charted.contains(Arrays.asList(series, weights.sites().get(0)))
        && !charted.contains(Arrays.asList(series, null))) {
      keep(
          Arrays.asList(kind, series, null),
          result,
          kind == ResultKind.ALERTS ? Views.POINTS : weights.sites().size() + 50);
    }
  }

  public String html() {
    Views views = new Views(model, this);
    List<Object> shown = new ArrayList<>();
    for (List<@Nullable String> each : charted) {
      if (each.get(1) != null
          || model.structure().forecastScope() != Structure.Scope.SITE
          || model.forecast().horizon() == 0) {
        shown.add(views.series(requireNonNull(each.get(0)), each.get(1)));
      }
    }
    return Page.with(Map.of("overview", views.overview("", 5000), "series", shown));
  }

  @Override
  public SeriesCatalogue catalogue() {
    return catalogue;
  }

  @Override
  public List<SpecificRecord> latest(
      ResultKind kind, String series, @Nullable String member, int most) {
    Deque<SpecificRecord> results =
        kept.getOrDefault(Arrays.asList(kind, series, member), new ArrayDeque<>());
    return results.stream().skip(Math.max(0, results.size() - most)).toList();
  }

  private void keep(List<@Nullable Object> key, SpecificRecord result, int most) {
    Deque<SpecificRecord> results = kept.computeIfAbsent(key, same -> new ArrayDeque<>());
    results.addLast(result);
    if (results.size() > most) {
      results.removeFirst();
    }
  }
}
