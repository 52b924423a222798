package dev.betastream.estimation.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.GridSimulation;
import dev.betastream.Models;
import dev.betastream.model.Model;
import dev.betastream.model.SpatialWeights;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.records.Horizon;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.random.RandomDataGenerator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Networks whose noise is not plain, against the regressions that they amount to. */
@Tag("core")
class NetworkLawsTest {
  private static final String CONSTANT =
      """
      coefficients: {default: {dynamics: constant}}
      outliers: use
      after-change: keep
      alerts: false
      """;

  @TempDir Path folder;

  @Test
  void aSiteOfCountsIsARegressionOnTheLogsOfOneMoreThanItsLags() throws IOException {
    Model model = GridSimulation.model(folder, 2, CONSTANT + "family: poisson");
    RandomDataGenerator random = new RandomDataGenerator(1);
    double[][] counts = new double[80][4];
    Arrays.stream(counts).forEach(step -> Arrays.setAll(step, site -> random.nextPoisson(6)));
    List<String> rows =
        IntStream.range(1, 80)
            .mapToObj(
                t ->
                    Models.record(
                        t,
                        counts[t][0],
                        Math.log1p(counts[t - 1][0]),
                        (Math.log1p(counts[t - 1][1]) + Math.log1p(counts[t - 1][2])) / 2))
            .toList();
    Estimate alone =
        Models.last(Estimate.class, CONSTANT + "family: poisson\nformula: y ~ x1 + x2", rows);
    Estimate site = GridSimulation.results(model, counts, Estimate.class).get(79 * 4);
    assertThat(site.getPredicted()).isCloseTo(alone.getPredicted(), within(1e-9));
    assertThat(site.getPredictionVariance()).isCloseTo(alone.getPredictionVariance(), within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "gstar\nautocorrelation: 0.7",
        "gstar\nautocorrelation: auto",
        "star\nautocorrelation: 0.7",
        "star\nautocorrelation: auto",
        "gstar\nfamily: poisson",
        "star\nfamily: poisson"
      })
  void forecastsHaveTheVarianceOfTheirErrors(String kind) throws IOException {
    Model model =
        GridSimulation.model(folder, 2, CONSTANT + "forecast: {horizon: 4}\nkind: " + kind);
    SpatialWeights weights = model.structure().weights();
    RandomDataGenerator random = new RandomDataGenerator(1);
    double[][] values = new double[1500][4];
    double[] noise = new double[4];
    for (int t = 1; t < values.length; t++) {
      double[] last = values[t - 1];
      double[] logs = Arrays.stream(last).map(Math::log1p).toArray();
      Arrays.setAll(noise, i -> 0.7 * noise[i] + random.nextGaussian());
      Arrays.setAll(
          values[t],
          i ->
              kind.contains("poisson")
                  ? random.nextPoisson(
                      Math.exp(0.3 + 0.4 * logs[i] + 0.3 * weights.mean(1, i, logs)))
                  : 1 + 0.4 * weights.mean(1, i, last) + noise[i]);
    }
    List<Forecast> forecasts =
        GridSimulation.results(model, values, Forecast.class).subList(4 * 500, 4 * 1490);
    for (int ahead : new int[] {1, 4}) {
      DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
      DoubleSummaryStatistics squares = new DoubleSummaryStatistics();
      for (Forecast forecast : forecasts) {
        Horizon horizon = forecast.getHorizons().get(ahead - 1);
        double error =
            (values[horizon.getIndex().intValue()][Integer.parseInt(forecast.getSite())]
                    - horizon.getMean())
                / Math.sqrt(horizon.getVariance());
        errors.accept(error);
        squares.accept(error * error);
      }
      assertThat(errors.getAverage()).isCloseTo(0, within(0.15));
      assertThat(squares.getAverage()).isCloseTo(1, within(kind.endsWith("auto") ? 0.25 : 0.15));
    }
    if (kind.contains("autocorrelation")) {
      List<Estimate> estimates = GridSimulation.results(model, values, Estimate.class);
      // A site's own lag does nearly what the autocorrelation does, so only their sum is well
      // known.
      Estimate last = estimates.get(estimates.size() - 1);
      assertThat(last.getAutocorrelation()).isGreaterThan(0.3);
      assertThat(last.getAutocorrelation() + Models.coefficient(last, "phi(1,0)").getValue())
          .isCloseTo(0.7, within(0.2));
    }
  }
}
