package dev.betastream.web;

import dev.betastream.engine.ResultKind;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import java.util.List;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Where the views find results. */
interface ResultSource {
  /** The series, alerts and rejections, brought up to date as far as a moment allows. */
  SeriesCatalogue catalogue();

  /** A series' latest results, oldest first; if a site or unit is named, only those of that one. */
  List<SpecificRecord> latest(ResultKind kind, String series, @Nullable String member, int most);

  /** The site or unit that a result is of, if any. */
  static @Nullable String memberOf(SpecificRecord result) {
    if (result instanceof Forecast forecast) {
      return forecast.getSite() == null ? forecast.getUnit() : forecast.getSite();
    }
    return result instanceof Estimate estimate
        ? estimate.getSite()
        : result instanceof Alert alert ? alert.getSite() : null;
  }
}
