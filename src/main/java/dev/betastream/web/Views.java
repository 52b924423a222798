package dev.betastream.web;

import dev.betastream.engine.ResultKind;
import dev.betastream.model.Model;
import dev.betastream.model.SpatialWeights;
import dev.betastream.model.Structure;
import dev.betastream.records.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** What the page shows, as JSON: the same for the dashboard and for a report. */
final class Views {
  static final int POINTS = 1500;

  private static final int ALERTS = 200;

  private final Model model;
  private final ResultSource archive;

  Views(Model model, ResultSource archive) {
    this.model = model;
    this.archive = archive;
  }

  Map<String, @Nullable Object> overview(String search, int most) {
    SeriesCatalogue catalogue = archive.catalogue();
    Map<String, @Nullable Object> overview =
        Json.object(
            "model",
            model.name(),
            "formula",
            model.formula().text(),
            "response",
            model.formula().response().name(),
            "level",
            model.forecast().level(),
            "zone",
            model.time().zone().getId());
    overview.putAll(catalogue.series(search, most));
    overview.putAll(catalogue.events());
    return overview;
  }

  /** A network shows its first site, unless another is named. */
  Map<String, @Nullable Object> series(String series, @Nullable String asked) {
    Structure structure = model.structure();
    SpatialWeights weights = structure.weights();
    String site = weights == null ? null : asked == null ? weights.sites().get(0) : asked;
    String own = structure.estimateScope() == Structure.Scope.SITE ? site : null;
    boolean hasForecast = structure.forecastScope() != Structure.Scope.UNIT;
    return Json.object(
        "series",
        series,
        "site",
        site,
        "points",
        archive.latest(ResultKind.ESTIMATES, series, own, POINTS).stream()
            .map(result -> point((Estimate) result))
            .toList(),
        "forecast",
        hasForecast
            ? archive.latest(ResultKind.FORECASTS, series, site, 1).stream()
                .findFirst()
                .orElse(null)
            : null,
        "alerts",
        archive.latest(ResultKind.ALERTS, series, null, ALERTS),
        "sites",
        weights == null ? null : sites(series, weights),
        "onGlobe",
        weights != null && weights.onGlobe());
  }

  private List<Map<String, @Nullable Object>> sites(String series, SpatialWeights weights) {
    Map<String, @Nullable Double> values = new LinkedHashMap<>();
    weights.sites().forEach(site -> values.put(site, null));
    for (SpecificRecord result :
        model.structure().estimateScope() != Structure.Scope.SITE
            ? List.<SpecificRecord>of()
            : archive.latest(ResultKind.ESTIMATES, series, null, weights.sites().size() + 50)) {
      values.put(((Estimate) result).getSite(), ((Estimate) result).getObserved());
    }
    List<Map<String, @Nullable Object>> sites = new ArrayList<>();
    values.forEach(
        (site, value) -> {
          SpatialWeights.Place place =
              sites.size() < weights.places().size() ? weights.places().get(sites.size()) : null;
          sites.add(
              Json.object(
                  "name",
                  site,
                  "x",
                  place == null ? null : place.x(),
                  "y",
                  place == null ? null : place.y(),
                  "value",
                  value));
        });
    return sites;
  }

  private static Map<String, @Nullable Object> point(Estimate estimate) {
    Map<String, List<@Nullable Double>> coefficients = new LinkedHashMap<>();
    estimate
        .getCoefficients()
        .forEach(
            each ->
                coefficients.put(
                    each.getName(), Arrays.asList(each.getValue(), each.getStdError())));
    return Json.object(
        "time",
        estimate.getTime(),
        "index",
        estimate.getIndex(),
        "step",
        estimate.getStep(),
        "observed",
        estimate.getObserved(),
        "predicted",
        estimate.getPredicted(),
        "variance",
        estimate.getPredictionVariance(),
        "coefficients",
        coefficients);
  }
}
