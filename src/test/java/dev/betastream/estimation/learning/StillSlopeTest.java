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

  /** The limits are twice and four times the error of the filter that is told the truth. */
  @ParameterizedTest
  @CsvSource({"white, 0.0028", "autocorrelated, 0.0042", "growing, 0.012"})
  void aConstantSlopeStaysStillWhateverTheNoise(String noise, double limit) {
    double squares = 0;
    double covered = 0;
    for (int seed = 0; seed < SERIES; seed++) {
      Simulation series = new Simulation(seed, ROWS, 2);
      for (int t = 1; t < ROWS; t++) {
        series.x[t][1] = 0.9 * series.x[t - 1][1] + Math.sqrt(0.19) * series.x[t][1];
        series.y[t] = 1 + series.x[t][1];
      }
      switch (noise) {
        case "white" -> series.noisy();
        case "autocorrelated" -> series.moving(0, 0.8, 0, 0.36);
        default -> series.noisy(t -> 0.2 + Math.abs(series.x[t][1]));
      }
      for (Estimate estimate : series.run(Estimate.class, "").subList(400, ROWS)) {
        Coefficient slope = estimate.getCoefficients().get(1);
        squares += Math.pow(slope.getValue() - 1, 2);
        covered += Math.abs(slope.getValue() - 1) < 1.96 * slope.getStdError() ? 1 : 0;
      }
    }
    assertThat(squares / SERIES / (ROWS - 400)).isLessThan(limit);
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
