package dev.betastream.io.print;

import dev.betastream.model.text.NumberText;
import dev.betastream.records.Diagnosis;
import dev.betastream.records.FitReport;
import dev.betastream.records.FittedCoefficient;
import dev.betastream.records.FittedDrift;
import dev.betastream.records.HorizonScore;
import dev.betastream.records.PredictorScore;
import dev.betastream.records.Scorecard;
import dev.betastream.records.TestResult;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Lays the reports of whole-file commands out as rows, for tables and CSV. */
final class ReportRows {
  private ReportRows() {}

  static List<FlatRows> of(SpecificRecord report, boolean full) {
    if (report instanceof Diagnosis diagnosis) {
      return Stream.concat(diagnosis.getTests().stream(), findings(diagnosis))
          .map(test -> test(diagnosis.getSeries(), test))
          .toList();
    }
    return report instanceof FitReport fit ? fit(fit, full) : scorecard((Scorecard) report, full);
  }

  /** A row for the noise, with the figures of the whole fit, and one for each coefficient. */
  private static List<FlatRows> fit(FitReport report, boolean full) {

    FittedDrift noise =
        new FittedDrift(
            "(noise)",
            report.getNoiseVariance(),
            report.getNoiseStdError(),
            List.of(),
            List.of(),
            List.of(),
            List.of());
    List<FlatRows> rows = new ArrayList<>();
    Map<String, FittedCoefficient> values = new LinkedHashMap<>();
    report.getCoefficients().forEach(each -> values.put(each.getName(), each));
    Map<String, FittedDrift> drifts = new LinkedHashMap<>();
    values
        .keySet()
        .forEach(
            name ->
                drifts.put(
                    name,
                    new FittedDrift(name, null, null, List.of(), List.of(), List.of(), List.of())));
    report.getDynamics().forEach(drift -> drifts.put(drift.getName(), drift));
    for (FittedDrift drift : Stream.concat(Stream.of(noise), drifts.values().stream()).toList()) {
      FittedCoefficient last = values.getOrDefault(drift.getName(), new FittedCoefficient());
      FlatRows row = new FlatRows();
      row.put("series", report.getSeries());
      row.put("term", drift.getName());
      row.putCoefficient("value", last.getValue(), last.getStdError());
      row.putCoefficient("variance", drift.getVariance(), drift.getVarianceStdError());
      for (int lag = 0; lag < drift.getAr().size(); lag++) {
        row.putCoefficient(
            "ar" + (lag + 1), drift.getAr().get(lag), drift.getArStdErrors().get(lag));
      }
      for (int lag = 0; lag < drift.getMa().size(); lag++) {
        row.putCoefficient(
            "ma" + (lag + 1), drift.getMa().get(lag), drift.getMaStdErrors().get(lag));
      }
      if (report.getBetweenCovariance() != null) {
        row.put(
            "betweenSd",
            rows.isEmpty()
                ? null
                : Math.sqrt(
                    report.getBetweenCovariance().get(rows.size() - 1).get(rows.size() - 1)));
      }
      if (rows.isEmpty()) {
        putWhole(row, report, full);
      }
      rows.add(row);
    }
    return rows;
  }

  private static void putWhole(FlatRows row, FitReport report, boolean full) {
    row.put("observations", report.getObservations());
    row.put("logLikelihood", report.getLogLikelihood());
    row.put("aic", report.getAic());
    row.putIfAny("unitVariance", report.getUnitVariance());
    row.putIfAny("timeVariance", report.getTimeVariance());
    row.putIfAny("bic", report.getBic());
    row.putIfAny("theta", report.getTheta());
    row.putIfAny("dispersion", report.getDispersion());
    row.putIfAny("autocorrelation", report.getAutocorrelation());
    row.putIfAny("spectralRadius", report.getSpectralRadius());
    if (full) {
      row.put("warnings", String.join(" ", report.getWarnings()));
    }
  }

  /** A table has the first and the last step of the horizon, and CSV has every one. */
  private static List<FlatRows> scorecard(Scorecard card, boolean full) {
    List<FlatRows> rows = new ArrayList<>();
    card.getPredictors()
        .forEach(
            score ->
                rows.add(
                    score(card, score, score.getName(), card.getRows(), full, rows.isEmpty())));
    List<HorizonScore> horizons = Objects.requireNonNullElse(card.getHorizons(), List.of());
    for (HorizonScore horizon : horizons) {
      if (full || horizon.getAhead() == 1 || horizon.getAhead() == horizons.size()) {
        horizon
            .getPredictors()
            .forEach(
                score ->
                    rows.add(
                        score(
                            card,
                            score,
                            score.getName() + "+" + horizon.getAhead(),
                            horizon.getRows(),
                            full,
                            false)));
      }
    }
    return rows;
  }

  private static FlatRows score(
      Scorecard card,
      PredictorScore score,
      String name,
      long count,
      boolean full,
      boolean isFirst) {
    FlatRows row = new FlatRows();
    row.put("series", card.getSeries());
    row.putIfAny("site", card.getSite());
    row.put("predictor", name);
    row.put("rows", count);
    row.put("rmse", score.getRmse());
    row.put("mae", score.getMae());
    row.put("cover", score.getCover());
    row.put("logScore", score.getLogScore());
    // The long sentence ends a table's row, and a new column ends a file's.
    if (!full) {
      row.put("alerts", isFirst ? card.getAlerts() : null);
    }
    row.put("verdict", full || isFirst ? card.getVerdict() : "");
    if (full) {
      row.put("alerts", card.getAlerts());
    }
    return row;
  }

  private static FlatRows test(String series, TestResult test) {
    FlatRows row = new FlatRows();
    row.put("series", series);
    row.put("test", test.getName());
    row.put("statistic", test.getStatistic());
    row.put("df", test.getDegreesOfFreedom());
    row.put("pValue", test.getPValue());
    row.put("verdict", test.getVerdict());
    return row;
  }

  /** What a network's or a panel's diagnosis has beside its tests, in the same columns. */
  private static Stream<TestResult> findings(Diagnosis diagnosis) {
    if (diagnosis.getSuggestedOrder() == null) {
      return Stream.ofNullable(diagnosis.getSuggestedEstimator())
          .map(each -> finding("suggested-estimator", null, "estimator: " + each));
    }
    Double radius = diagnosis.getSpectralRadius();
    return Stream.concat(
        diagnosis.getAutocorrelations().stream()
            .map(
                each ->
                    finding(
                        "correlation(" + each.getLag() + "," + each.getOrder() + ")",
                        each.getValue(),
                        each.getPartial() == null
                            ? ""
                            : "Partial: " + NumberText.of(each.getPartial(), 3))),
        Stream.of(
            finding(
                "spectral-radius",
                radius,
                radius == null
                    ? ""
                    : radius < 1
                        ? "The fitted network is stable."
                        : "The fitted network is not stable."),
            finding("suggested-order", null, "order: " + diagnosis.getSuggestedOrder())));
  }

  private static TestResult finding(String name, @Nullable Double value, String text) {
    return new TestResult(name, value, null, null, null, text);
  }
}
