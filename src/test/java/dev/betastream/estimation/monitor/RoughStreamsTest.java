package dev.betastream.estimation.monitor;

import static dev.betastream.Models.coefficient;
import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.Models;
import dev.betastream.Simulation;
import dev.betastream.estimation.observation.StudentT;
import dev.betastream.model.time.Timeline;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Learning and alerts on streams that are not what a Gaussian model expects. */
class RoughStreamsTest {
  @Test
  void whatRecursIsNotNews() {
    assertThat(
            new Simulation(1, 5000, 1)
                .noisy()
                .shaped((row, y) -> row % 96 == 7 ? y + 50 : y)
                .run(Alert.class, ""))
        .hasSizeBetween(1, 2);
    assertThat(
            new Simulation(1, 5000, 1)
                .noisy()
                .shaped((row, y) -> row % 96 < 40 ? y + 10 : y)
                .run(Alert.class, ""))
        .filteredOn(alert -> !alert.getKind().equals("change-ended"))
        .hasSizeBetween(1, 2);
  }

  @Test
  void aBadSpellDoesNotDeafenASeries() {
    Simulation data = new Simulation(1, 500, 1).noisy(row -> row >= 220 && row < 232 ? 60 : 1);
    data.y[400] += 15;
    assertThat(data.run(Alert.class, ""))
        .extracting(Alert::getKind, Alert::getStep)
        .contains(tuple("outlier", 401L));
  }

  @Test
  void aFrozenSensorIsReportedAndItsNoiseKeepsAFloor() {
    Simulation data = new Simulation(1, 500, 1).noisy().shaped((row, y) -> row < 250 ? y : 1.2);
    assertThat(data.changes("")).extracting(Alert::getKind).containsExactly("variance-change");
    assertThat(data.run(Estimate.class, "").get(499).getNoiseVariance()).isGreaterThan(0.02);
  }

  @Test
  void aLargeJumpIsFoundInAYoungSeriesAtAStrictSetting() {
    for (int seed = 0; seed < 10; seed++) {
      assertThat(
              new Simulation(seed, 92, 1)
                  .noisy()
                  .shifted(0, 80, 8)
                  .changes("alerts: {false-alarm-every: 1e7}"))
          .extracting(Alert::getKind)
          .containsExactly("coefficient-change");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "noise: 1\ncoefficients: {default: {variance: 0.01, centre: auto}}"})
  void theOriginOfARegressorDoesNotMatter(String keys) {
    Simulation far = new Simulation(1, 500, 2).drifting(0.01).noisy();
    Arrays.stream(far.x).forEach(row -> row[1] += 30);
    Estimate moved = far.run(Estimate.class, keys).get(499);
    Estimate near =
        new Simulation(1, 500, 2).drifting(0.01).noisy().run(Estimate.class, keys).get(499);
    double slope = coefficient(near, "x1").getValue();
    assertThat(coefficient(moved, "x1").getValue()).isCloseTo(slope, within(0.01));
    assertThat(
            coefficient(moved, "intercept").getValue() + 30 * coefficient(moved, "x1").getValue())
        .isCloseTo(coefficient(near, "intercept").getValue(), within(0.01));
  }

  @Test
  void theNoiseFollowsOpeningHours() {
    Simulation data =
        new Simulation(1, 960, 2).shaped((row, y) -> 0).noisy(row -> row % 24 < 14 ? 10 : 0.5);
    Arrays.setAll(data.x, row -> new double[] {1, row % 24 < 14 ? 1 : 0});
    List<Estimate> estimates = data.run(Estimate.class, "");
    assertThat(estimates.get(940).getNoiseVariance()).isBetween(50.0, 200.0);
    assertThat(estimates.get(955).getNoiseVariance()).isBetween(0.1, 1.0);
  }

  @Test
  void aSpikeServesAsALagInItsDampedForm() {
    Simulation data = new Simulation(1, 400, 1).moving(0, 0.7, 0, 1);
    data.y[299] += 100;
    assertThat(data.run(Estimate.class, "formula: y ~ lag(y, 1)").get(300).getPredicted())
        .isBetween(-4.0, 6.0);
  }

  @Test
  void kindsMinChangeAndQuietHoldAlertsBack() {
    Simulation data = new Simulation(1, 900, 2).noisy().shifted(1, 600, 4);
    data.y[200] += 20;
    data.y[400] += 200;
    assertThat(kinds(data, "{}")).containsExactly("outlier", "outlier", "coefficient-change");
    assertThat(kinds(data, "{kinds: [coefficient-change]}")).containsExactly("coefficient-change");
    assertThat(kinds(data, "{min-change: {x1: 8}}")).containsExactly("outlier", "outlier");
    assertThat(kinds(data, "{quiet: 250}")).containsExactly("outlier", "coefficient-change");
    assertThatThrownBy(() -> model("formula: y ~ 1\nalerts: {quiet: 6h}"))
        .hasMessageContaining("number of steps");
  }

  @Test
  void quietLetsTheEndOfABreachThatWasToldPass() {
    List<String> records =
        IntStream.range(0, 200)
            .mapToObj(t -> Models.record(t, (t >= 50 && t < 100) || (t >= 120 && t < 130) ? 5 : -5))
            .toList();
    assertThat(
            Models.results(
                Alert.class,
                """
                formula: y ~ 1
                noise: 0.01
                coefficients: {default: {variance: 10}}
                alerts: {quiet: 60, kinds: [level-breach, level-recovery], levels: {intercept: {above: 0}}}
                """,
                records))
        .map(Alert::getStep)
        .containsExactly(51L, 101L, 121L, 131L);
  }

  @Test
  void aHeldOutlierIsDueAfterThreeSilentSteps() {
    Timeline time = model("formula: y ~ 1\ntime: {field: t, step: 1h}").time();
    long noon = Instant.parse("2024-01-01T12:00:00Z").toEpochMilli();
    assertThat(time.silenceAfter(time.slotOf(noon), noon)).isEqualTo(3 * 3_600_000);
    assertThat(time.silenceAfter(time.slotOf(noon), noon + 86_400_000)).isEqualTo(10_000);
  }

  @ParameterizedTest
  @CsvSource({"1, 12.7062047", "2, 4.3026527", "2.5, 3.5746548", "30, 2.0422725", "120, 1.9799304"})
  void studentsQuantileIsThatOfTheTables(double degrees, double quantile) {
    assertThat(StudentT.like(1.959963985).quantile(degrees))
        .isCloseTo(quantile, within(degrees % 1 == 0 ? 1e-5 : 0.02));
  }

  private static List<String> kinds(Simulation data, String rules) {
    return data.run(Alert.class, "alerts: " + rules).stream().map(Alert::getKind).toList();
  }
}
