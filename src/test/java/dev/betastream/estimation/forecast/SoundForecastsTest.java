package dev.betastream.estimation.forecast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.Models;
import dev.betastream.Simulation;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.records.Horizon;
import dev.betastream.records.Total;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The self-tuned default on awkward series. */
@Tag("core")
class SoundForecastsTest {
  private static final String STEPS = "time: {field: t, format: index, step: 1}\n";
  private static final List<String> TERMS =
      List.of(
          "lag(%s, 1)",
          "lag(%s, 2)", "trend", "season(12)", "fourier(12, 3)", "fourier(365, 2)", "x1");
  private static final List<String> FAMILIES =
      List.of("gaussian", "gaussian", "poisson", "negative-binomial");

  @TempDir Path folder;

  static IntStream seeds() {
    return IntStream.range(0, 60);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void noForecastIsFarOutsideWhatTheSeriesHasShown(int seed) throws IOException {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    String family = FAMILIES.get(random.nextInt(FAMILIES.size()));
    String response = family.equals("gaussian") && random.nextBoolean() ? "log1p(y)" : "y";
    String lagged = family.equals("gaussian") ? response : "log1p(y)";
    int sites = seed % 3 == 0 ? 6 : 1;
    List<String> terms =
        TERMS.stream()
            .skip(sites == 1 ? 0 : 2)
            .filter(term -> random.nextInt(3) == 0)
            .map(term -> term.replace("%s", lagged))
            .toList();
    Path edges =
        Files.write(
            folder.resolve("edges.csv"), List.of("from,to", "0,1", "1,2", "2,3", "3,4", "4,5"));
    String model =
        STEPS
            + "family: "
            + family
            + "\nforecast: {horizon: 12}\n"
            + (sites == 1
                ? "formula: "
                    + response
                    + " ~ 1"
                    + terms.stream().map(term -> " + " + term).collect(Collectors.joining())
                : String.join(
                    "\n",
                    "kind: " + (seed % 2 == 0 ? "gstar" : "star"),
                    "site: site",
                    "value: " + response,
                    "order: [1, 0]",
                    "weights: {edges: '" + edges + "'}",
                    "regressors: " + terms.stream().map(term -> "'" + term + "'").toList()));
    double[][] y = Stream.generate(() -> awkward(random)).limit(sites).toArray(double[][]::new);
    List<String> records = new ArrayList<>();
    for (int t = 0; t < y[0].length; t++) {
      for (int site = 0; site < sites; site++) {
        records.add(Models.record(t, y[site][t], t % 2).replace("}", ", 'site': '" + site + "'}"));
      }
    }
    int checked = 0;
    for (Forecast forecast : Models.results(Forecast.class, model, records)) {
      double[] own = y[forecast.getSite() == null ? 0 : Integer.parseInt(forecast.getSite())];
      DoubleSummaryStatistics seen =
          Arrays.stream(own).limit(forecast.getStep()).summaryStatistics();
      double reach =
          10
              * Math.max(
                  1, seen.getMax() > seen.getMin() ? seen.getMax() - seen.getMin() : seen.getMax());
      for (Horizon horizon : forecast.getHorizons()) {
        Double value =
            horizon.getOriginal() == null ? horizon.getMean() : horizon.getOriginal().getMedian();
        if (forecast.getStep() > 14 && value != null) {
          assertThat(value)
              .as("%s at step %d", model, forecast.getStep())
              .isBetween(seen.getMin() - reach, seen.getMax() + reach);
          checked++;
        }
      }
    }
    // A season takes the first twelve rows, and only the later ones determine the coefficients.
    assertThat(checked)
        .as("forecasts that are not withheld by %s", model)
        .isGreaterThan(
            (int) (0.9 * 12 * sites * (y[0].length - (terms.contains("season(12)") ? 26 : 14))));
  }

  /** Counts with leading zeros, a constant stretch, a spike or a step. */
  private static double[] awkward(Random random) {
    double level = Math.pow(10, random.nextDouble(-0.3, 3.7));
    int at = random.nextInt(8, 40);
    int trait = random.nextInt(4);
    return IntStream.range(0, 60)
        .mapToDouble(
            t -> {
              double usual =
                  Math.max(
                      0, level + random.nextGaussian() * Math.sqrt(level + level * level / 25));
              return Math.rint(
                  switch (trait) {
                    case 0 -> t < at ? 0 : usual;
                    case 1 -> t >= at && t < at + 20 ? level : usual;
                    case 2 -> t == at ? 1000 * level : usual;
                    default -> t < at ? usual : 10 * usual;
                  });
            })
        .toArray();
  }

  @Test
  void aLagThatHasBeenZeroPredictsNothingAbsurd() {
    Simulation series =
        new Simulation(1, 40, 1)
            .shaped((t, y) -> t == 10 || t == 11 || (t > 15 && t % 3 == 0) ? 1 : 0);
    assertThat(series.run(Estimate.class, "formula: y ~ lag(y, 1)"))
        .map(Estimate::getPredicted)
        .filteredOn(Objects::nonNull)
        .isNotEmpty()
        .allSatisfy(predicted -> assertThat(predicted).isBetween(-10.0, 10.0));
  }

  @Test
  void aShortClimbIsForecastFromItsEnd() {
    Horizon next =
        last(
            new Simulation(1, 14, 1).noisy(t -> 40).shaped((t, y) -> y + 3000 + 300 * t),
            "formula: y ~ 1",
            1);
    assertThat(next.getMean()).isBetween(6300.0, 8100.0);
  }

  @Test
  void aTrendFollowsABend() {
    Horizon far =
        last(
            new Simulation(2, 600, 1).noisy(t -> 3).shaped((t, y) -> y + 1000 + Math.min(t, 400)),
            "formula: y ~ trend",
            60);
    assertThat(far.getMean()).isBetween(1388.0, 1414.0);
  }

  @Test
  void theIntervalFarAheadHoldsAClimbThatTheFormulaOmits() {
    Horizon far =
        last(
            new Simulation(3, 600, 1)
                .noisy(t -> 3)
                .shaped((t, y) -> y + 800 + Math.max(0, t - 400)),
            "formula: y ~ 1",
            48);
    assertThat(1048.0).isBetween(far.getLower(), far.getUpper());
  }

  @Test
  void nightsThatAreAlwaysZeroStayZeroAsTheDaysShrink() {
    Simulation solar =
        new Simulation(4, 24 * 40, 1)
            .noisy(t -> 0.05)
            .shaped((t, y) -> y * (1000 - t / 2) * Math.max(0, -Math.cos(t * Math.PI / 12)));
    assertThat(last(solar, "formula: y ~ season(24)", 2).getMean()).isBetween(-20.0, 20.0);
  }

  /** With the level known to within 1 / √n, the sum of h steps has the variance h + h² / n. */
  @Test
  void aTotalHasTheCovarianceBetweenSteps() {
    Simulation series = new Simulation(5, 50, 1).noisy();
    Total total = last(series, Models.CONSTANT + "formula: y ~ 1", 10).getTotal();
    assertThat(total.getMean()).isCloseTo(Arrays.stream(series.y).sum() / 5, within(1e-9));
    assertThat(total.getVariance()).isCloseTo(12, within(1e-9));
    assertThat(total.getUpper() - total.getMean())
        .isCloseTo(1.959964 * Math.sqrt(12), within(1e-5));
  }

  @Test
  void theMeanOfALoggedResponseIsThatOfALognormal() {
    Horizon next =
        last(
            new Simulation(6, 50, 1).noisy().shaped((t, y) -> Math.exp(y)),
            Models.CONSTANT + "formula: log(y) ~ 1",
            1);
    assertThat(next.getOriginal().getMean())
        .isCloseTo(Math.exp(next.getMean() + next.getVariance() / 2), within(1e-6));
  }

  @Test
  void aSkewedResponseIsForecastAtItsMean() {
    Simulation series = new Simulation(7, 3000, 1).noisy().shaped((t, y) -> Math.exp(y));
    double mean =
        series.run(Estimate.class, "").stream()
            .skip(500)
            .mapToDouble(Estimate::getPredicted)
            .average()
            .orElseThrow();
    assertThat(mean / Math.exp(1.5)).isBetween(0.88, 1.1);
  }

  @Test
  void salesThatStopAtTheStockStillShowTheSlopeOfDemand() {
    Random random = new Random(8);
    List<String> records =
        IntStream.range(0, 400)
            .mapToObj(
                t -> {
                  double price = random.nextGaussian();
                  return Models.record(
                      t, Math.min(110, 100 - 30 * price + 10 * random.nextGaussian()), price, 110);
                })
            .toList();
    assertThat(
            Models.coefficient(
                    Models.last(Estimate.class, "formula: y ~ x1\ncensored-at: x2", records), "x1")
                .getValue())
        .isBetween(-35.0, -25.0);
    assertThat(
            Models.coefficient(Models.last(Estimate.class, "formula: y ~ x1", records), "x1")
                .getValue())
        .isGreaterThan(-24.0);
  }

  @Test
  void aCalendarSeasonFindsTheFirstOfEachMonth() {
    List<String> records =
        LocalDate.of(2023, 1, 1)
            .datesUntil(LocalDate.of(2024, 2, 29))
            .map(
                day ->
                    "{'day': '"
                        + day
                        + "', 'y': "
                        + ((day.getDayOfMonth() == 1 ? 50 : 10) + Math.sin(day.toEpochDay() * 7.0))
                        + "}")
            .toList();
    List<Horizon> ahead =
        Models.last(
                Forecast.class,
                "time: {field: day, step: 1d}\nforecast: {horizon: 1w}\n"
                    + "formula: y ~ season(1mo)",
                records)
            .getHorizons();
    assertThat(ahead).hasSize(7);
    assertThat(ahead.get(0).getMean()).isCloseTo(10, within(3.0));
    assertThat(ahead.get(1).getMean()).isCloseTo(50, within(3.0));
  }

  private static Horizon last(Simulation series, String keys, int horizon) {
    List<Forecast> forecasts =
        series.run(
            Forecast.class,
            keys
                + "\nforecast: {horizon: "
                + horizon
                + "}\noutput: {covariance: false, every: "
                + series.y.length
                + "}");
    return forecasts.get(forecasts.size() - 1).getHorizons().get(horizon - 1);
  }
}
