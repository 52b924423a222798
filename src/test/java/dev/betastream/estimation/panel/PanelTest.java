package dev.betastream.estimation.panel;

import static dev.betastream.Models.coefficient;
import static dev.betastream.Models.last;
import static dev.betastream.Models.model;
import static dev.betastream.Models.results;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.Models;
import dev.betastream.engine.OrderedSeries;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.records.Horizon;
import dev.betastream.records.Rejected;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("core")
class PanelTest {
  private static final String TIME = "time: {field: t, format: index, step: 1}\n";
  static final String PANEL = TIME + "kind: panel\nunit: u\nformula: y ~ x\n";
  private static final String PLAIN =
      TIME + "outliers: use\nafter-change: keep\ncoefficients: {default: {dynamics: constant}}\n";

  /** Rows of period, unit, x and y; the last period has every unit. */
  static List<double[]> rows(
      int seed, int units, int periods, double absent, IntToDoubleFunction slope) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    double[] levels = random.doubles(units).map(u -> 6 * u).toArray();
    List<double[]> rows = new ArrayList<>();
    for (int t = 0; t < periods; t++) {
      double common = random.nextGaussian();
      for (int u = 0; u < units; u++) {
        double x = random.nextGaussian();
        double y = levels[u] + common + slope.applyAsDouble(t) * x + random.nextGaussian();
        if (random.nextDouble() >= absent || t == periods - 1) {
          rows.add(new double[] {t, u, x, y});
        }
      }
    }
    return rows;
  }

  static List<String> records(List<double[]> rows) {
    return rows.stream()
        .map(
            row ->
                "{'t': %.0f, 'p': %.0f, 'u': %.0f, 'x': %s, 'y': %s}"
                    .formatted(row[0], row[0], row[1], row[2], row[3]))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"unit, factor(u)", "time, factor(p)", "both, factor(u) + factor(p)"})
  void fixedEffectsAreLeastSquaresWithDummiesInAnUnbalancedPanel(String effects, String dummies) {
    List<String> records = records(rows(1, 14, 6, 0.2, t -> 2));
    String plain = PLAIN + "formula: y ~ x + " + dummies;
    Estimate expected = last(Estimate.class, plain, records);
    Estimate actual = last(Estimate.class, PANEL + "effects: " + effects, records);
    assertThat(coefficient(actual, "x").getValue())
        .isCloseTo(coefficient(expected, "x").getValue(), within(1e-10));
    assertThat(coefficient(actual, "x").getStdError())
        .isCloseTo(coefficient(expected, "x").getStdError(), within(1e-10));
    assertThat(actual.getEffectsPValue()).isLessThan(0.2);

    Horizon held = last(Forecast.class, plain, records).getHorizons().get(0);
    Horizon ours =
        last(Forecast.class, PANEL + "effects: " + effects, records).getHorizons().get(0);
    assertThat(ours.getMean()).isCloseTo(held.getMean(), within(1e-9));
    assertThat(ours.getVariance())
        .isBetween(
            held.getVariance() - 1e-9, held.getVariance() + (effects.equals("unit") ? 1e-9 : 8));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "effects: unit",
        "effects: time",
        "effects: both",
        "estimator: random\neffects: both"
      })
  void aMeanThatDwarfsTheSpreadCostsOnlyItsOwnDigits(String keys) {
    List<double[]> rows = rows(2, 8, 12, 0, t -> 2);
    double expected =
        coefficient(last(Estimate.class, PANEL + keys, records(rows)), "x").getValue();
    List<double[]> moved =
        rows.stream()
            .map(row -> new double[] {row[0], row[1], row[2] + 1e8, row[3] - 1e8})
            .toList();
    assertThat(coefficient(last(Estimate.class, PANEL + keys, records(moved)), "x").getValue())
        .isCloseTo(expected, within(1e-7));
  }

  @Test
  void aDummyForOneEventIsThatRowsPredictionErrorWithoutIt() {
    List<double[]> rows = rows(3, 1, 30, 0, t -> 2);
    Estimate without =
        last(
            Estimate.class,
            PLAIN + "formula: y ~ x",
            records(rows.stream().filter(row -> row[0] != 11).toList()));
    double error =
        rows.get(11)[3]
            - coefficient(without, "intercept").getValue()
            - coefficient(without, "x").getValue() * rows.get(11)[2];
    assertThat(
            coefficient(
                    last(Estimate.class, PLAIN + "formula: y ~ x + event(11)", records(rows)),
                    "event(11)")
                .getValue())
        .isCloseTo(error, within(1e-10));
  }

  @Test
  void randomEffectsAreGeneralisedLeastSquaresUnderMonfortsInverse() {
    int units = 5;
    int periods = 8;
    List<double[]> rows = rows(4, units, periods, 0, t -> 2);
    Estimate estimate =
        last(Estimate.class, PANEL + "estimator: random\neffects: both", records(rows));
    double a = estimate.getUnitVariance();
    double b = estimate.getTimeVariance();
    double c = estimate.getNoiseVariance();
    assertThat(a * b).isPositive();
    SimpleMatrix identity = SimpleMatrix.identity(units * periods);
    SimpleMatrix sameUnit = SimpleMatrix.ones(periods, periods).kron(SimpleMatrix.identity(units));
    SimpleMatrix samePeriod = SimpleMatrix.identity(periods).kron(SimpleMatrix.ones(units, units));
    double byUnit = periods * a + c;
    double byPeriod = units * b + c;
    SimpleMatrix inverse =
        identity
            .plus(-a / byUnit, sameUnit)
            .plus(-b / byPeriod, samePeriod)
            .plus(a * b * (byUnit + byPeriod) / (byUnit * byPeriod * (byUnit + byPeriod - c)))
            .divide(c);
    assertThat(
            inverse
                .minus(identity.scale(c).plus(a, sameUnit).plus(b, samePeriod).invert())
                .elementMaxAbs())
        .isLessThan(1e-12);

    SimpleMatrix x =
        new SimpleMatrix(
            rows.stream().map(row -> new double[] {1, row[2]}).toArray(double[][]::new));
    SimpleMatrix covariance = x.transpose().mult(inverse).mult(x).invert();
    SimpleMatrix values =
        covariance
            .mult(x.transpose())
            .mult(inverse)
            .mult(new SimpleMatrix(rows.stream().mapToDouble(row -> row[3]).toArray()));
    for (int i = 0; i < 2; i++) {
      assertThat(estimate.getCoefficients().get(i).getValue())
          .isCloseTo(values.get(i), within(1e-10));
      assertThat(estimate.getCovariance().get(0).get(i))
          .isCloseTo(covariance.get(0, i), within(1e-10));
    }
  }

  @Test
  void whatWouldUnbalanceRandomTimeEffectsIsRejectedAndPointsToFit() {
    List<double[]> rows = new ArrayList<>(rows(5, 4, 6, 0, t -> 2));
    rows.remove(9);
    rows.add(new double[] {5, 77, 1, 1});
    assertThat(results(Rejected.class, PANEL + "estimator: random\neffects: both", records(rows)))
        .hasSize(4)
        .allMatch(each -> each.getMessage().contains("betastream fit"));
    assertThat(
            last(Estimate.class, PANEL + "estimator: random\neffects: both", records(rows))
                .getObservations())
        .isEqualTo(20);
  }

  @Test
  void limitsAreEnforcedByRejections() {
    assertThat(
            results(Rejected.class, PANEL + "estimator: sur", records(rows(1, 201, 1, 0, t -> 2))))
        .hasSize(201)
        .allMatch(each -> each.getReason().equals("too-large"));
    assertThat(
            results(
                Rejected.class,
                PANEL + "effects: both\nforecast: {horizon: 0}",
                records(rows(1, 900, 11, 0.5, t -> 2))))
        .isNotEmpty()
        .allMatch(each -> each.getMessage().contains("patterns of absence"));
  }

  @Test
  void aLevelInAPeriodWithNoUsableRowCannotTakeSurPastItsLimit() {
    List<String> records = new ArrayList<>();
    records(rows(1, 200, 2, 0, t -> 2))
        .forEach(each -> records.add(each.replace("}", ", 'f': 'a'}")));
    records.replaceAll(each -> each.replace("'t': 1,", "'t': 2,"));
    records.add(200, "{'t': 1, 'u': 0, 'x': 1, 'y': null, 'f': 'b'}");
    String yaml = PANEL.replace("y ~ x", "y ~ x + factor(f)") + "estimator: sur";
    assertThat(results(Rejected.class, yaml, records))
        .extracting(Rejected::getReason)
        .containsExactly("too-large");
  }

  @Test
  void theWidestPanelInTheMostPatternsOfAbsenceFitsKafkasRecords() throws Rejection {
    Model model =
        model(
            PANEL.replace("y ~ x", "y ~ x + fourier(1000, 99)")
                + "effects: both\nforecast: {horizon: 0}");
    Map<String, byte[]> parts = new HashMap<>();
    OrderedSeries ordered =
        ModelKinds.engine(model, Set.of()).start("all", Models.sideStoreOn(parts));
    List<double[]> rows = rows(1, Limits.COHORTS, 11, 0, t -> 2);
    // The binary digits of a unit's number give its own pattern.
    rows.removeIf(row -> ((int) row[1] >> (int) row[0] & 1) == 1);
    for (String record : records(rows)) {
      assertThat(Models.step(ordered, Models.reading(model, record)))
          .noneMatch(Rejected.class::isInstance);
    }
    assertThat(parts.values().stream().mapToInt(part -> part.length).max().orElseThrow())
        .isBetween(4 * Limits.COHORTS * Limits.COHORTS, Limits.OUTPUT_BYTES);
  }

  @ParameterizedTest
  @ValueSource(strings = {"effects: unit", "effects: both", "estimator: random\neffects: both"})
  void aHalfLifeFollowsAChangeWhichIsToldOnce(String keys) {
    List<String> records = records(rows(6, 60, 60, 0, t -> t < 30 ? 2 : 4));
    Estimate end = last(Estimate.class, PANEL + "half-life: 4\n" + keys, records);
    assertThat(coefficient(end, "x").getValue()).isCloseTo(4, within(0.25));
    assertThat(end.getNoiseVariance())
        .isCloseTo(keys.endsWith("unit") ? 2 : 1, within(keys.endsWith("unit") ? 1 : 0.2));
    assertThat(results(Alert.class, PANEL + keys, records))
        .singleElement()
        .satisfies(
            alert ->
                assertThat(alert.getMessage()).matches("all: x is [34].*against [12].* in t 30"));
  }

  @Test
  void aStablePanelAlertsNoMoreThanPromised() {
    assertThat(
            results(
                Alert.class,
                PANEL + "effects: both\nforecast: {horizon: 0}\nalerts: {false-alarm-every: 100}",
                records(rows(7, 12, 4000, 0, t -> 2))))
        .hasSizeBetween(20, 56);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "effects: unit",
        "effects: both",
        "estimator: random\neffects: both",
        "estimator: sur"
      })
  void forecastIntervalsCover(String keys) {
    List<double[]> rows = rows(8, 6, 1000, 0, t -> 0);
    List<Forecast> forecasts = results(Forecast.class, PANEL + keys, records(rows));
    double cover =
        IntStream.range(120, rows.size() - 6)
            .mapToDouble(
                i -> {
                  Horizon next = forecasts.get(i).getHorizons().get(0);
                  return next.getLower() < rows.get(i + 6)[3]
                          && rows.get(i + 6)[3] < next.getUpper()
                      ? 1
                      : 0;
                })
            .average()
            .orElseThrow();
    assertThat(cover).isBetween(0.93, 0.97);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "effects: unit\nemit-effects: true",
        "effects: time",
        "effects: both\nhalf-life: 9\nemit-effects: true",
        "estimator: random\neffects: both",
        "estimator: random\nhalf-life: 9",
        "estimator: sur",
        "estimator: sur\nformulas: {1: y ~ factor(f), 2: 'x ~ lag(x, 2)'}"
      })
  void storingEverythingAfterEachRecordChangesNoBit(String keys) {
    Model model =
        model(
            PANEL.replace("y ~ x", "y ~ x + lag(y, 1) + factor(f)")
                + "forecast: {horizon: 2}\n"
                + keys);
    Random random = new Random(1);
    List<String> records =
        records(rows(9, 4, 40, keys.contains("random\neffects") ? 0 : 0.1, t -> 2)).stream()
            .map(
                record ->
                    record.replace(
                        "}", ", 'f': " + (record.contains("'t': 3") ? random.nextInt(3) : 0) + "}"))
            .toList();
    assertThat(Models.resultsThroughStorage(model, records))
        .isEqualTo(results(model, records))
        .hasSizeGreaterThan(100);
  }
}
