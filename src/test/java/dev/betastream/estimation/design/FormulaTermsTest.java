package dev.betastream.estimation.design;

import static dev.betastream.Models.CONSTANT;
import static dev.betastream.Models.coefficient;
import static dev.betastream.Models.last;
import static dev.betastream.Models.names;
import static dev.betastream.Models.results;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.model.limits.Limits;
import dev.betastream.records.Estimate;
import dev.betastream.records.Rejected;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulaTermsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "log( a ) + I(a ^ 2 - -b) | intercept;log(a);I(a^2--b)",
        "0 + a + a | a",
        "a - 1 | a",
        "a * b + b:a | intercept;a;b;a:b",
        "`odd name` + n.inner | intercept;odd name;n.inner",
        "lag(a, 2) + trend + fourier(12, 2) |"
            + " intercept;lag(a,2);trend;sin1(12);cos1(12);sin2(12);cos2(12)",
        "factor(f) + a | intercept;f=v;f=w;a",
        "0 + factor(f) + factor(g) | f=u;f=v;f=w;g=2",
        "a * factor(f) | intercept;a;f=v;f=w;a:f=v;a:f=w",
        "a:factor(f) | intercept;a:f=u;a:f=v;a:f=w",
        "factor(f):factor(g) | intercept;f=v:g=2;f=w:g=1"
      })
  void coefficientsAreNamedInFormulaOrder(String right, String names) {
    List<String> records =
        Stream.of("'u', 'g': 1", "'v', 'g': 2", "'w', 'g': 1")
            .map(
                levels ->
                    "{'y': 1, 'a': 2, 'b': 3, 'odd name': 4, 'n': {'inner': 5}, 'f': "
                        + levels
                        + "}")
            .toList();
    assertThat(
            String.join(
                ";",
                names(last(Estimate.class, "formula: y ~ " + right + "\n" + CONSTANT, records))))
        .isEqualTo(names);
  }

  /** With the coefficient pinned at one, the prediction is the regressor. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "I(-a^2 + 2^-1 * (a - 1) / 4) | -8.75",
        "sqrt(a + 1):a | 6",
        "n.inner | 7",
        "n.other | 8",
        "trend | 3",
        "lag(a, 2) | 20",
        "lag(a, 1) |",
        "since(1970-04) | 1",
        "since(1970-05) | 0",
        "event(1970-04-15) | 1",
        "event(1970-02) | 0",
        "I(trend * since(1970)) | 3"
      })
  void termsHaveTheirValues(String term, Double value) {
    String yaml =
        """
        time: {field: t, step: 1mo}
        noise: 1
        formula: y ~ 0 + %s
        coefficients: {default: {dynamics: constant, prior: {mean: 1, variance: 0}}}
        """;
    String rest = ", 'y': 0, 'n.inner': 7, 'n': {'inner': 0, 'other': 8}}";
    List<String> records =
        List.of(
            "{'t': '1970-02', 'a': 10" + rest,
            "{'t': '1970-02', 'a': 20" + rest,
            "{'t': '1970-02', 'a': null" + rest,
            "{'t': '1970-04', 'a': 3" + rest);
    assertThat(last(Estimate.class, yaml.formatted(term), records).getPredicted()).isEqualTo(value);
  }

  @Test
  void aFourierPeriodMayBeADurationAndItsZeroColumnStaysUnknown() {
    List<String> records =
        IntStream.range(0, 12)
            .mapToObj(
                q ->
                    "{'t': '%dQ%d', 'y': %d}"
                        .formatted(1960 + q / 4, 1 + q % 4, new int[] {5, 7, 5, 3}[q % 4]))
            .toList();
    Estimate estimate =
        last(
            Estimate.class,
            "time: {field: t, step: 3mo}\nformula: y ~ fourier(1y, 2)\n" + CONSTANT,
            records);
    assertThat(coefficient(estimate, "sin1(1y)").getValue()).isCloseTo(2, within(1e-14));
    assertThat(coefficient(estimate, "sin2(1y)").getValue()).isNull();
    assertThat(estimate.getPredicted()).isCloseTo(3, within(1e-14));
  }

  @Test
  void aLevelMetOnTheWayEqualsADummyThatWasThereFromTheStart() {
    Random random = new Random(1);
    List<String> records = new ArrayList<>();
    for (int row = 0; row < 80; row++) {
      int level = random.nextInt(1 + row / 30);
      records.add(
          "{'y': %s, 'x': %s, 'f': %d, 'd1': %s, 'd2': %s}"
              .formatted(
                  random.nextGaussian(), random.nextGaussian(), level, level == 1, level == 2));
    }
    String rest = "\nnoise: 1\ncoefficients: {default: {dynamics: ar1, phi: 0.8, variance: 0.1}}";
    Estimate levels = last(Estimate.class, "formula: y ~ factor(f) + x" + rest, records);
    Estimate dummies = last(Estimate.class, "formula: y ~ d1 + d2 + x" + rest, records);
    assertThat(levels.getLogLikelihood()).isCloseTo(dummies.getLogLikelihood(), within(1e-10));
    for (int i = 0; i < 4; i++) {
      assertThat(levels.getCoefficients().get(i).getValue())
          .isCloseTo(dummies.getCoefficients().get(i).getValue(), within(1e-12));
      assertThat(levels.getCovariance().get(1).get(i))
          .isCloseTo(dummies.getCovariance().get(1).get(i), within(1e-12));
    }
  }

  @Test
  void aMissingLevelUpdatesNothing() {
    Estimate estimate =
        last(
            Estimate.class,
            "formula: y ~ factor(f)\n" + CONSTANT,
            List.of("{'y': 1, 'f': 'NA'}", "{'y': 9, 'f': ''}"));
    assertThat(estimate.getPredicted()).isNull();
    assertThat(coefficient(estimate, "intercept").getValue()).isEqualTo(1);
  }

  @Test
  void oneLevelTooManyIsRejected() {
    List<String> records =
        IntStream.rangeClosed(0, Limits.STATES)
            .mapToObj(level -> "{'y': null, 'f': " + level + "}")
            .toList();
    assertThat(
            results(
                Rejected.class,
                "formula: y ~ factor(f)\nforecast: {horizon: 0}\n" + CONSTANT,
                records))
        .singleElement()
        .satisfies(rejected -> assertThat(rejected.getReason()).isEqualTo("too-large"));
  }
}
