package dev.betastream.estimation.learning;

import static org.assertj.core.api.Assertions.assertThat;

import dev.betastream.Simulation;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Drift must not take up what is really noise. */
class StillSlopeTest {
  private static final int SERIES = 12;
  private static final int ROWS = 1200;
  private static final String FORMULA = "formula: y ~ x1\n";
  private static final String LEAST_SQUARES =
"""
coefficients: {default: {dynamics: constant}}
outliers: use
after-change: keep
""";

  /**
   * The limits are multiples of the squared error of generalised least squares that is told the
   * noise's form.
   */
  @ParameterizedTest
  @CsvSource({"white, 2.5", "autocorrelated, 3.5", "growing, 4"})
  void aConstantSlopeStaysStillWhateverTheNoise(String noise, double limit) {
    double squares = 0;
    double informed = 0;
    double covered = 0;
    for (int seed = 0; seed < SERIES; seed++) {
      Simulation series = new Simulation(seed, ROWS, 3);
      for (int t = 1; t < ROWS; t++) {
        series.x[t][1] = 0.9 * series.x[t - 1][1] + Math.sqrt(0.19) * series.x[t][1];
      }
      for (int t = 0; t < ROWS; t++) {
        series.y[t] = 1 + series.x[t][1];
        series.x[t][2] = Math.pow(0.2 + Math.abs(series.x[t][1]), -2);
      }
      switch (noise) {
        case "white" -> series.noisy();
        case "autocorrelated" -> series.moving(0, 0.8, 0, 0.36);
        default -> series.noisy(t -> 0.2 + Math.abs(series.x[t][1]));
      }
      String truth =
          noise.equals("white")
              ? ""
              : noise.equals("growing") ? "noise-weight: x2" : "autocorrelation: 0.8";
      for (Estimate estimate :
          series.run(Estimate.class, FORMULA + LEAST_SQUARES + truth).subList(400, ROWS)) {
        informed += Math.pow(estimate.getCoefficients().get(1).getValue() - 1, 2);
      }
      for (Estimate estimate : series.run(Estimate.class, FORMULA).subList(400, ROWS)) {
        Coefficient slope = estimate.getCoefficients().get(1);
        squares += Math.pow(slope.getValue() - 1, 2);
        covered += Math.abs(slope.getValue() - 1) < 1.96 * slope.getStdError() ? 1 : 0;
      }
    }
    assertThat(squares / informed).isLessThan(limit);
    assertThat(covered / SERIES / (ROWS - 400)).isGreaterThan(0.9);
  }

  @Test
  void theZerosBeforeALaunchSayNothingOfTheNoiseAfterIt() {
    List<Estimate> estimates =
        new Simulation(1, 420, 1)
            .noisy(t -> 5)
            .shaped((t, y) -> t < 300 ? 0 : 100 + y)
            .run(Estimate.class, "");
    assertThat(estimates.get(380).getPredictionVariance()).isBetween(12.0, 60.0);
  }
}
