package dev.betastream.estimation.forecast;

import static dev.betastream.Models.CONSTANT;
import static dev.betastream.Models.last;
import static dev.betastream.Models.record;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.records.Forecast;
import dev.betastream.records.Horizon;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("core")
class ForecasterTest {
  private static final String KNOWN_HALF =
      """

      noise: 4
      coefficients: {default: {dynamics: constant, prior: {mean: 0.5, variance: 0}}}
      forecast: {horizon: 3}
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "y ~ 0 + lag(y, 1) | 8",
        "log(y) ~ 0 + lag(log(y), 1) | 2980.9579870417283",
        "log(y) ~ 0 + log(lag(y, 1)) | 2980.9579870417283",
        "I(y / 10) ~ 0 + I(lag(y, 1) / 10) | 80"
      })
  void aLaggedResponseCarriesItsUncertaintyForward(String formula, double y) {
    Forecast forecast =
        last(Forecast.class, "formula: " + formula + KNOWN_HALF, List.of(record(0, y)));
    double[][] covariance = {{4, 2, 1}, {2, 5, 2.5}, {1, 2.5, 5.25}};
    for (int i = 0; i < 3; i++) {
      assertThat(forecast.getHorizons().get(i).getMean()).isCloseTo(4.0 / (1 << i), within(1e-12));
      assertThat(forecast.getHorizons().get(i).getAssumed()).isEmpty();
      for (int j = 0; j < 3; j++) {
        assertThat(forecast.getCovariance().get(i).get(j))
            .isCloseTo(covariance[i][j], within(1e-8));
      }
    }
  }

  /** y2 = c (1 + φ) + φ² y0 + φ ε1 + ε2, where c has variance 1 and φ is a half. */
  @Test
  void anUncertainCoefficientFeedsBackThroughTheLag() {
    String yaml =
        """
        formula: y ~ lag(y, 1)
        noise: 4
        coefficients:
          intercept: {dynamics: constant, prior: {mean: 0, variance: 1}}
          lag(y,1): {dynamics: constant, prior: {mean: 0.5, variance: 0}}
        forecast: {horizon: 2}
        """;
    Forecast forecast = last(Forecast.class, yaml, List.of(record(0, 8)));
    assertThat(forecast.getHorizons().get(1).getVariance()).isCloseTo(2.25 + 5, within(1e-8));
    assertThat(forecast.getCovariance().get(0).get(1)).isCloseTo(1.5 + 2, within(1e-8));
  }

  @Test
  void aLaggedRegressorIsKnownAtFirstAndThenAssumed() {
    Forecast forecast =
        last(
            Forecast.class,
            "formula: y ~ 0 + lag(x1, 2) + trend" + KNOWN_HALF,
            List.of(record(0, 0, 10), record(0, 0, 20)));
    assertThat(forecast.getHorizons())
        .extracting(Horizon::getMean)
        .containsExactly(6.5, 12.0, 12.5);
    assertThat(forecast.getHorizons())
        .extracting(Horizon::getAssumed)
        .containsExactly(List.of(), List.of(), List.of("x1"));
  }

  @Test
  void theResponsesOwnFieldInARegressorIsHeld() {
    Forecast forecast =
        last(Forecast.class, "formula: y ~ 0 + I(x1 / y)" + KNOWN_HALF, List.of(record(0, 4, 24)));
    assertThat(forecast.getHorizons()).extracting(Horizon::getMean).containsExactly(3.0, 3.0, 3.0);
    assertThat(forecast.getHorizons().get(0).getAssumed()).containsExactly("y", "x1");
  }

  @Test
  void plansGiveLevelsAndTimesEvenWithoutAStep() {
    String yaml =
        "time: {field: t, format: index}\n"
            + "formula: y ~ factor(f)\n"
            + "forecast: {horizon: 3, plan-field: p}\n"
            + CONSTANT;
    Forecast forecast =
        last(
            Forecast.class,
            yaml,
            List.of(
                "{'t': 70, 'f': 'a', 'p': true}",
                "{'t': 50, 'f': 'unseen', 'p': true}",
                "{'t': 1, 'y': 1, 'f': 'a'}",
                "{'t': 9, 'y': 5, 'f': 'b'}"));
    assertThat(forecast.getHorizons())
        .extracting(Horizon::getIndex)
        .containsExactly(50L, 70L, null);
    assertThat(forecast.getHorizons().get(0).getMean()).isNull();
    assertThat(forecast.getHorizons().get(2).getMean()).isCloseTo(1, within(1e-14));
    assertThat(forecast.getHorizons())
        .extracting(Horizon::getAssumed)
        .containsExactly(List.of(), List.of(), List.of("f"));
  }

  @Test
  void aTransformedResponseIsAlsoGivenInItsOwnUnits() {
    Horizon horizon =
        last(
                Forecast.class,
                "formula: log(y + 1) ~ 1\nforecast: {level: 0.9}\n" + CONSTANT,
                List.of(record(0, 99)))
            .getHorizons()
            .get(0);
    assertThat(horizon.getOriginal().getMedian()).isCloseTo(99, within(1e-10));
    assertThat(horizon.getOriginal().getUpper())
        .isCloseTo(100 * Math.exp(1.6448536269514722 * Math.sqrt(2)) - 1, within(1e-8));
  }

  @Test
  void covariancesCanBeLeftOut() {
    Forecast forecast =
        last(
            Forecast.class,
            "formula: y ~ 1\noutput: {covariance: false}\n" + CONSTANT,
            List.of(record(0, 1)));
    assertThat(forecast.getCovariance()).isNull();
    assertThat(forecast.getHorizons().get(0).getCovariance()).isNull();
    assertThat(forecast.getHorizons().get(0).getVariance()).isEqualTo(2);
  }
}
