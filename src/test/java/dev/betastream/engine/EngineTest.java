package dev.betastream.engine;

import static dev.betastream.Models.CONSTANT;
import static dev.betastream.Models.coefficient;
import static dev.betastream.Models.model;
import static dev.betastream.Models.reading;
import static dev.betastream.Models.record;
import static dev.betastream.Models.results;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.Models;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import dev.betastream.records.Rejected;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class EngineTest {
  private static final String EVERYTHING =
      """
      time: {field: t, format: index, step: 1}
      formula: log(y) ~ lag(log(y), 2) + x + factor(f) + since(40) + event(1000) + fourier(7, 1)
      noise: 0.5
      coefficients:
        default: {dynamics: constant}
        x: {dynamics: arma11, phi: 0.7, theta: 0.2, variance: 0.01}
        intercept: {dynamics: arima, d: 2, variance: 0.001}
        factor(f): {dynamics: random-walk, variance: 0.01}
      forecast: {horizon: 3, plan-field: planned}
      """;

  private static final String UNKNOWN_NOISE = EVERYTHING.replace("noise: 0.5", "");
  private static final String ALL_AUTO =
      UNKNOWN_NOISE.replaceAll(", (phi|theta|variance): [0-9.]+", "");
  private static final List<String> WAYS_TO_LEARN =
      List.of(
          EVERYTHING,
          UNKNOWN_NOISE,
          ALL_AUTO + "alerts: {false-alarm-every: 100, levels: {x: {below: 5}}}",
          ALL_AUTO + "outliers: use\nnoise: 0.1",
          ALL_AUTO.replace("fourier(7, 1)", "fourier(31, 12)").replace("constant", "random-walk"));

  static IntStream seeds() {
    return IntStream.range(0, 10);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void savingAndRestoringAtEveryRowChangesNoBit(int seed) throws Rejection {
    Model model = model(WAYS_TO_LEARN.get(seed % WAYS_TO_LEARN.size()));
    Engine steady = ModelKinds.engine(model, EnumSet.allOf(ResultKind.class));
    OrderedSeries kept = steady.start("all");
    byte[] stored = Models.save(steady, kept);
    for (String record : messyRecords(new Random(seed))) {
      Engine restarted = ModelKinds.engine(model, EnumSet.allOf(ResultKind.class));
      OrderedSeries restored = Models.restore(restarted, stored, Models.sideStoreOn(Map.of()));
      ParsedRecord reading = reading(model, record);
      assertThat(Models.step(restored, reading)).isEqualTo(Models.step(kept, reading));
      stored = Models.save(restarted, restored);
      assertThat(stored).isEqualTo(Models.save(steady, kept));
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void rescalingAndReorderingColumnsChangesNothingElse(int seed) {
    Random random = new Random(seed);
    double[] units =
        random.doubles(3).map(u -> StrictMath.pow(10, Math.floor(19 * u) - 6)).toArray();
    String template =
        """
        formula: y ~ %s
        noise: 1
        coefficients:
          intercept: {variance: 0.1}
          x1: {dynamics: ar1, phi: 0.9, variance: %s}
          x2: {variance: %s}
          x3: {dynamics: constant}
        """;
    List<String> plain = new ArrayList<>();
    List<String> scaled = new ArrayList<>();
    for (int row = 0; row < 100; row++) {
      double y = random.nextGaussian();
      double[] x = {
        random.nextGaussian(),
        row < 20 ? 2.5 : random.nextGaussian(),
        row < 50 ? 0 : random.nextGaussian()
      };
      plain.add(record(row, y, x));
      scaled.add(record(row, y, x[0] * units[0], x[1] * units[1], x[2] * units[2]));
    }
    List<Estimate> expected =
        results(Estimate.class, template.formatted("x1 + x2 + x3", 0.01, 0.02), plain);
    List<Estimate> actual =
        results(
            Estimate.class,
            template.formatted(
                "x3 + x1 + x2", 0.01 / units[0] / units[0], 0.02 / units[1] / units[1]),
            scaled);
    assertThat(actual).hasSize(100);
    for (int row = 0; row < 100; row++) {
      assertScaled(actual.get(row).getPredicted(), 1, expected.get(row).getPredicted());
      assertScaled(actual.get(row).getLogLikelihood(), 1, expected.get(row).getLogLikelihood());
      for (int j = 0; j < 3; j++) {
        Coefficient got = coefficient(actual.get(row), "x" + (j + 1));
        Coefficient wanted = coefficient(expected.get(row), "x" + (j + 1));
        assertScaled(got.getValue(), units[j], wanted.getValue());
        assertScaled(got.getStdError(), units[j], wanted.getStdError());
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "{'t': 9000, 'y': 0, 'x': 1, 'f': 'new'} | bad-value | log(y) has no finite value when y is"
            + " 0.0",
        "{'t': 3, 'y': 1, 'x': 1, 'f': 'new'} | late | it belongs to t 3"
      })
  void aRejectedRecordLeavesTheStateAsItWas(String record, String reason, String message)
      throws Rejection {
    Model model = model(EVERYTHING);
    Engine engine = ModelKinds.engine(model, EnumSet.allOf(ResultKind.class));
    OrderedSeries series = engine.start("all");
    for (String earlier : messyRecords(new Random(1))) {
      Models.step(series, reading(model, earlier));
    }
    byte[] before = Models.save(engine, series);
    assertThatThrownBy(() -> Models.step(series, reading(model, record)))
        .hasMessageContaining(message)
        .isInstanceOfSatisfying(
            Rejection.class, e -> assertThat(e.reason().label()).isEqualTo(reason));
    assertThat(Models.save(engine, series)).isEqualTo(before);
  }

  @Test
  void aMistypedYearDoesNotMakeTheRestLate() {
    List<SpecificRecord> results =
        results(
            model(
                "time: {field: t, step: 1d}\nformula: y ~ 1\nforecast: {horizon: 0}\n" + CONSTANT),
            List.of(
                "{'t': '2025-01-01', 'y': 1}",
                "{'t': '2925-01-02', 'y': 1}",
                "{'t': '2025-01-03', 'y': 1}"));
    assertThat(((Rejected) results.get(1)).getReason()).isEqualTo("future");
    assertThat(((Estimate) results.get(2)).getStep()).isEqualTo(3);
  }

  @Test
  void stateOpensUnderNewVariancesButNotUnderANewStructureOrFormat() throws Rejection {
    Model model = model(EVERYTHING);
    Engine engine = ModelKinds.engine(model, Set.of());
    OrderedSeries series = engine.start("all");
    Models.step(series, reading(model, "{'t': 1, 'y': 1, 'x': 1, 'f': 'a'}"));
    byte[] stored = Models.save(engine, series);
    Engine retuned =
        ModelKinds.engine(
            model(EVERYTHING.replace("0.01", "0.02").replace("horizon: 3", "horizon: 0")),
            Set.of());
    assertThat(Models.save(retuned, Models.restore(retuned, stored, Models.sideStoreOn(Map.of()))))
        .isEqualTo(stored);
    for (String changed :
        List.of(
            EVERYTHING.replace("since(40)", "since(41)"),
            EVERYTHING.replace("d: 2", "d: 1"),
            EVERYTHING.replace("step: 1", "step: 2"))) {
      assertThatThrownBy(
              () ->
                  Models.restore(
                      ModelKinds.engine(model(changed), Set.of()),
                      stored,
                      Models.sideStoreOn(Map.of())))
          .hasMessageContaining("comes from a model with");
    }
    assertThatThrownBy(
            () -> Models.restore(engine, Arrays.copyOf(stored, 40), Models.sideStoreOn(Map.of())))
        .hasMessageContaining("damaged");
    stored[0] = 20;
    assertThatThrownBy(() -> Models.restore(engine, stored, Models.sideStoreOn(Map.of())))
        .hasMessageContaining("has format 10");
  }

  @Test
  void fourCoefficientsNeedLittleState() throws Rejection {
    String formula = "formula: y ~ x1 + x2 + x3\n";
    assertThat(
            settledState(
                model(
                    formula + "alerts: false\nnoise: 1\ncoefficients: {default: {variance: 0.1}}")))
        .hasSizeLessThan(270);
    assertThat(settledState(model(formula + "alerts: false\nafter-change: keep")))
        .hasSizeLessThan(1050);
    assertThat(settledState(model(formula))).hasSizeLessThan(1820);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "noise: auto | {noise: 4, coefficients: {default: {variance: 1e-4}}}",
        "{noise: 4, coefficients: {default: {variance: 1e-4}}} | noise: auto",
        "noise: auto | coefficients: {default: {variance: 1e-4}}",
        "noise: auto | alerts: false, outliers: use"
      })
  void coefficientsCarryOverWhenTheWayOfLearningChanges(String first, String second)
      throws Rejection {
    Function<String, Model> with =
        keys ->
            ModelKinds.MODEL_FILE.parse(
                "{name: t, formula: y ~ x1, " + keys.replaceAll("^\\{(.*)}$", "$1") + "}",
                "m",
                Path.of("."),
                Map.of());
    Engine engine = ModelKinds.engine(with.apply(first), Set.of());
    OrderedSeries series = engine.start("all");
    Random random = new Random(3);
    for (int row = 0; row < 320; row++) {
      if (row == 300) {
        byte[] stored = Models.save(engine, series);
        engine = ModelKinds.engine(with.apply(second), Set.of());
        series = Models.restore(engine, stored, Models.sideStoreOn(Map.of()));
      }
      double x = random.nextGaussian();
      Estimate estimate =
          (Estimate)
              Models.step(
                      series,
                      reading(
                          with.apply(first), record(row, 5 + 3 * x + 2 * random.nextGaussian(), x)))
                  .get(0);
      if (row >= 300) {
        assertThat(coefficient(estimate, "x1").getValue()).isCloseTo(3, within(1.5));
        assertThat(coefficient(estimate, "x1").getStdError()).isBetween(0.05, 0.8);
        assertThat(estimate.getPredictionVariance()).isBetween(1.5, 8.0);
      }
    }
  }

  @Test
  void aSeriesCanHaveValuesOfItsOwn() throws Rejection {
    Model model = model("series: s\nformula: y ~ 1\nper-series: {b: {noise: 9}}\n" + CONSTANT);
    Engine engine = ModelKinds.engine(model, Set.of());
    for (String name : List.of("a", "b")) {
      Estimate estimate =
          (Estimate) Models.step(engine.start(name), reading(model, "{'y': 1}")).get(0);
      assertThat(coefficient(estimate, "intercept").getStdError())
          .isEqualTo(name.equals("a") ? 1 : 3);
    }
  }

  private static byte[] settledState(Model model) throws Rejection {
    Random random = new Random(1);
    Engine engine = ModelKinds.engine(model, Set.of());
    OrderedSeries series = engine.start("all");
    for (int row = 0; row < 500; row++) {
      Models.step(
          series, reading(model, record(row, random.nextGaussian(), random.doubles(3).toArray())));
    }
    return Models.save(engine, series);
  }

  /** Gaps, repeated times, missing values, plans, and levels that appear on the way. */
  private static List<String> messyRecords(Random random) {
    List<String> records = new ArrayList<>();
    int time = 5;
    for (int row = 0; row < 150; row++) {
      time += random.nextInt(15) == 0 ? random.nextInt(30) : 1;
      boolean planned = random.nextInt(10) == 0;
      records.add(
          "{'t': %d, 'y': %s, 'x': %s, 'f': 'level %d', 'planned': %s}"
              .formatted(
                  planned ? time + 2 : time,
                  random.nextInt(20) == 0 ? null : 1 + random.nextDouble(),
                  random.nextInt(20) == 0 ? null : random.nextGaussian(),
                  random.nextInt(1 + row / 30),
                  planned));
    }
    return records;
  }

  private static void assertScaled(Double actual, double unit, Double expected) {
    if (expected == null) {
      assertThat(actual).isNull();
    } else {
      assertThat(actual * unit).isCloseTo(expected, within(1e-9 * (1 + Math.abs(expected))));
    }
  }
}
