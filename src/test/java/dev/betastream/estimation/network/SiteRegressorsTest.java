package dev.betastream.estimation.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.GridSimulation;
import dev.betastream.Models;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.records.Horizon;
import dev.betastream.records.Rejected;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SiteRegressorsTest {
  private static final String LEAST_SQUARES =
      "outliers: use\nafter-change: keep\ncoefficients: {default: {dynamics: constant}}\n";
  @TempDir Path folder;

  /** Four sites whose value is 2 × rain, plus 5 on Sundays, from a Monday on. */
  private static List<String> records(int days, double absent) {
    Random random = new Random(1);
    List<String> records = new ArrayList<>();
    for (int t = 0; t < days; t += random.nextDouble() < absent ? 3 : 1) {
      for (int site = 0; site < 4; site++) {
        double rain = random.nextGaussian();
        double y = 2 * rain + (t % 7 == 6 ? 5 : 0) + 0.01 * random.nextGaussian();
        if (random.nextDouble() >= absent) {
          records.add(
              "{'t': '%s', 's': %d, 'y': %s, 'rain': %s}"
                  .formatted(day(t), site, y, random.nextDouble() < absent ? null : rain));
        }
      }
    }
    return records;
  }

  private static LocalDate day(int t) {
    return LocalDate.of(2024, 1, 1).plusDays(t);
  }

  private Model model(String keys) throws IOException {
    GridSimulation.model(folder, 2, keys.contains("kind: star") ? "kind: star" : "");
    Path file = folder.resolve("model.yaml");
    return ModelKinds.MODEL_FILE.read(
        Files.writeString(
            file,
            Files.readString(file).replace("format: index, step: 1", "step: 1d")
                + keys.replace("kind: star", "")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "kind: star\n"})
  void forecastsFollowPlansAndTheCalendar(String kind) throws IOException {
    Model model =
        model(
            kind
                + LEAST_SQUARES
                + "regressors: [rain, factor(weekday())]\n"
                + "forecast: {horizon: 2, plan-field: plan}");
    List<String> records = records(62, 0);
    records.add(
        records.size() - 4, "{'t': '%s', 's': 3, 'rain': 10, 'plan': true}".formatted(day(62)));
    List<SpecificRecord> results = Models.results(model, records);
    List<Horizon> horizons = ((Forecast) results.get(results.size() - 1)).getHorizons();
    assertThat(horizons.get(0).getMean()).isCloseTo(25, within(0.1));
    assertThat(horizons.get(0).getAssumed()).isEmpty();
    assertThat(horizons.get(1).getMean()).isCloseTo(20, within(0.1));
    assertThat(horizons.get(1).getAssumed()).containsExactly("rain");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "per-site: {1: {noise: 0.1, coefficients: {rain: {dynamics: ar1}}}}\n",
        "kind: star\n"
      })
  void storingEverythingAfterEachRecordChangesNoBit(String keys) throws IOException {
    Model model =
        model(
            keys + "regressors: [rain, 'lag(rain, 1)', factor(weekday())]\nforecast: {horizon: 2}");
    List<String> records = records(150, 0.05);
    List<SpecificRecord> results = Models.results(model, records);
    assertThat(Models.resultsThroughStorage(model, records)).isEqualTo(results);
    assertThat(results).noneMatch(Rejected.class::isInstance);
    assertThat(
            Models.coefficient(
                    results.stream()
                        .filter(Estimate.class::isInstance)
                        .map(Estimate.class::cast)
                        .reduce((earlier, later) -> later)
                        .orElseThrow(),
                    "rain")
                .getValue())
        .isCloseTo(2, within(0.05));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "regressors: [lag(rain, 1)] | YAML splits a term at its comma",
        "regressors: ['lag(y, 7)'] | set by order",
        "regressors: ['offset(lag(y, 1))'] | set by order",
        "regressors: [shock] | I(shock)",
        "per-site: {9: {noise: 1}} | no such site"
      })
  void whatCannotBeMeantIsRefusedWithItsCause(String keys, String cause) {
    assertThatThrownBy(() -> model(keys))
        .isInstanceOf(ModelException.class)
        .hasMessageContaining(cause);
  }
}
