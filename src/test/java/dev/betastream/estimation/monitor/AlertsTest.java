package dev.betastream.estimation.monitor;

import static dev.betastream.Models.CONSTANT;
import static dev.betastream.Models.coefficient;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.Simulation;
import dev.betastream.records.Alert;
import dev.betastream.records.AlertTerm;
import dev.betastream.records.Estimate;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AlertsTest {
  private static final String GIVEN = "noise: 1\ncoefficients: {default: {variance: 1e-5}}\n";

  private static final int SEEDS = 20;

  static List<String> ways() {
    return List.of(
        "",
        GIVEN,
        CONSTANT,
        "after-change: keep",
        "outliers: use",
        "coefficients: {default: {dynamics: ar1}}",
        "noise: 1\n"
            + "coefficients: {default: {dynamics: arma11, phi: 0.9, theta: 0.2, variance: 0.001}}",
        "coefficients: {intercept: {dynamics: arima, d: 2}}");
  }

  @ParameterizedTest
  @MethodSource("ways")
  void oneChangeIsOneAlertThatNamesItsCause(String keys) {
    // Of the seeds, so many give one alert of a change, with the right date, term and sizes.
    for (Map.Entry<Double, Integer> least : Map.of(4.0, 15, -30.0, 10, 1e6, 19).entrySet()) {
      double size = least.getKey();
      long right =
          IntStream.range(0, SEEDS)
              .mapToObj(
                  seed -> new Simulation(seed, 400, 3).noisy().shifted(1, 300, size).changes(keys))
              .filter(alerts -> alerts.size() == 1 && namesTheChange(alerts.get(0), size))
              .count();
      assertThat(right).as("size %s", size).isGreaterThanOrEqualTo(least.getValue());
    }
  }

  private static boolean namesTheChange(Alert alert, double size) {
    if (!alert.getKind().equals("coefficient-change")) {
      return false;
    }
    AlertTerm first = alert.getTerms().get(0);
    return Math.abs(alert.getChangeStep() - 301) <= 3
        && first.getName().equals("x1")
        && Math.abs(first.getBefore() - 1) <= 0.6
        && Math.abs(first.getAfter() - 1 - size) <= 4 * first.getStdError() + 0.1 * Math.abs(size)
        && alert
            .getMessage()
            .contains("the effect of x1 " + (size > 0 ? "rose" : "fell") + " from ");
  }

  @ParameterizedTest
  @MethodSource("ways")
  void oneOutlierIsNotAChange(String keys) {
    for (double size : new double[] {7, -50, 9e33}) {
      int right = 0;
      for (int seed = 0; seed < SEEDS; seed++) {
        Simulation data = new Simulation(seed, 400, 3).noisy();
        data.y[200] += size;
        right +=
            data.run(Alert.class, keys).stream()
                    .map(alert -> alert.getKind() + " " + alert.getStep())
                    .toList()
                    .equals(List.of("outlier 201"))
                ? 1
                : 0;
      }
      assertThat(right).as("size %s", size).isGreaterThanOrEqualTo(SEEDS - 2);
    }
  }

  @Test
  void anAbsurdValueInALagOfAnotherFieldRaisesAnAlert() {
    Simulation data = new Simulation(1, 400, 2).noisy();
    data.x[200][1] = 1e6;
    assertThat(data.run(Alert.class, "formula: y ~ lag(x1, 1)"))
        .extracting(Alert::getKind, Alert::getStep)
        .containsExactly(tuple("outlier", 202L));
  }

  @Test
  void anOutlierDoesNotEchoThroughLags() {
    Simulation data = new Simulation(1, 400, 1).noisy();
    data.y[200] = 1e9;
    assertThat(data.run(Alert.class, "formula: y ~ lag(y, 1) + lag(y, 2)"))
        .extracting(Alert::getKind, Alert::getStep)
        .containsExactly(tuple("outlier", 201L));
  }

  @ParameterizedTest
  @ValueSource(doubles = {10, 40, 1e5})
  void severalCoefficientsThatJumpTogetherAreOneChange(double size) {
    int single = 0;
    int followed = 0;
    for (int seed = 0; seed < 20; seed++) {
      Simulation data =
          new Simulation(seed, 400, 3)
              .noisy()
              .shifted(0, 300, size)
              .shifted(1, 300, -size)
              .shifted(2, 300, size);
      List<Alert> alerts = data.changes("");
      single += alerts.size() == 1 && alerts.get(0).getKind().equals("coefficient-change") ? 1 : 0;
      followed +=
          Math.abs(coefficient(data.run(Estimate.class, "").get(350), "x1").getValue() - (1 - size))
                  < 1.5
              ? 1
              : 0;
    }
    assertThat(followed).isGreaterThanOrEqualTo(19);
    assertThat(single).isGreaterThanOrEqualTo(16);
  }

  @ParameterizedTest
  @ValueSource(doubles = {3, 1000, 0.05})
  void aChangeInTheNoiseIsToldAndLearnt(double spread) {
    int told = 0;
    for (int seed = 0; seed < 20; seed++) {
      Simulation data = new Simulation(seed, 600, 3).noisy(row -> row < 300 ? 1 : spread);
      told +=
          data.changes("").stream().map(Alert::getKind).toList().equals(List.of("variance-change"))
              ? 1
              : 0;
      assertThat(data.run(Estimate.class, "").get(599).getNoiseVariance() / spread / spread)
          .isBetween(0.5, 2.0);
    }
    assertThat(told).isGreaterThanOrEqualTo(13);
  }

  @Test
  void adaptingReachesTheNewValueInAFewRowsAndKeepingDoesNot() {
    Simulation data = new Simulation(1, 400, 2).noisy().shifted(0, 300, 6);
    assertThat(
            coefficient(
                    data.run(Estimate.class, GIVEN + "after-change: adapt").get(310), "intercept")
                .getValue())
        .isCloseTo(7, within(1.0));
    assertThat(coefficient(data.run(Estimate.class, GIVEN).get(310), "intercept").getValue())
        .isLessThan(2);
  }

  @Test
  void falseAlarmsKeepToThePromise() {
    List<Alert> alerts =
        IntStream.range(0, 100)
            .boxed()
            .flatMap(
                seed ->
                    new Simulation(seed, 2000, 3)
                            .drifting(1e-4)
                            .noisy()
                            .run(Alert.class, "alerts: {false-alarm-every: 2000}")
                            .stream())
            .toList();
    assertThat(alerts)
        .filteredOn(alert -> alert.getKind().endsWith("-change"))
        .hasSizeBetween(20, 100);
    assertThat(alerts)
        .filteredOn(alert -> alert.getKind().equals("outlier"))
        .hasSizeBetween(20, 110);
    assertThat(alerts).allMatch(alert -> alert.getStep() > 20);
  }

  @Test
  void aSeriesWithNoNoiseIsQuietUntilItChanges() {
    Simulation data = new Simulation(1, 3000, 3).shifted(2, 2000, 1e-3);
    assertThat(data.run(Alert.class, ""))
        .singleElement()
        .extracting(Alert::getChangeStep)
        .isEqualTo(2001L);
    Simulation zeros = new Simulation(1, 300, 1).shifted(0, 0, -1).shifted(0, 200, 5);
    assertThat(zeros.run(Alert.class, ""))
        .singleElement()
        .extracting(Alert::getChangeStep)
        .isEqualTo(201L);
    assertThat(coefficient(zeros.run(Estimate.class, "").get(299), "intercept").getValue())
        .isCloseTo(5, within(1e-9));
  }

  @Test
  void aLevelRuleAlertsOnceOnTheWayOutAndOnceOnTheWayBack() {
    Simulation data = new Simulation(1, 2000, 2).noisy();
    for (int t = 0; t < 2000; t++) {
      data.y[t] -= 5 * StrictMath.sin(Math.PI * t / 2000) * data.x[t][1];
    }
    assertThat(data.run(Alert.class, "alerts: {levels: {x1: {below: -2}}}"))
        .filteredOn(alert -> alert.getKind().startsWith("level"))
        .extracting(alert -> alert.getMessage().replaceAll(" at .*", ""))
        .containsExactly("all: x1 is below -2", "all: x1 is back above -2");
  }

  @Test
  void alertsCanBeTurnedOff() {
    assertThat(
            new Simulation(1, 400, 2).noisy().shifted(0, 300, 6).run(Alert.class, "alerts: false"))
        .isEmpty();
  }
}
