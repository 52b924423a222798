package dev.betastream.estimation.learning;

import static dev.betastream.Models.coefficient;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.Simulation;
import dev.betastream.records.Drift;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.records.Horizon;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SelfTuningTest {
  @ParameterizedTest
  @CsvSource({"0.0, 1.03", "0.001, 1.04", "0.05, 1.04"})
  void predictsNearlyAsWellAsAFilterThatIsToldTheVariances(double drift, double limit) {
    double learnt = 0;
    double told = 0;
    for (int seed = 0; seed < 10; seed++) {
      Simulation data = new Simulation(seed, 1500, 3).drifting(drift).noisy();
      learnt += meanSquare(data.run(Estimate.class, ""));
      told +=
          meanSquare(
              data.run(
                  Estimate.class, "noise: 1\ncoefficients: {default: {variance: " + drift + "}}"));
    }
    assertThat(learnt / told).isBetween(0.99, limit);
  }

  @ParameterizedTest
  @CsvSource({
    "ar1, 0.9, 0",
    "ar1, 0.5, 0",
    "ar1, -0.6, 0",
    "arma11, 0.9, 0.4",
    "arma11, -0.7, -0.3"
  })
  void learnsPhiAndThetaOnline(String dynamics, double phi, double theta) {
    List<Drift> learnt = new ArrayList<>();
    for (int seed = 0; seed < 11; seed++) {
      Simulation data = new Simulation(seed, 4000, 2).moving(1, phi, theta, 1).noisy(row -> 0.5);
      learnt.add(
          last(data.run(
                  Estimate.class,
                  "coefficients: {intercept: {dynamics: constant}, x1: {dynamics: "
                      + dynamics
                      + "}}"))
              .getDynamics()
              .get(1));
    }
    assertThat(median(learnt, drift -> drift.getAr().get(0))).isCloseTo(phi, within(0.07));
    assertThat(median(learnt, drift -> drift.getMa().isEmpty() ? 0 : drift.getMa().get(0)))
        .isCloseTo(theta, within(0.15));
    assertThat(median(learnt, Drift::getVariance)).isBetween(0.7, 1.4);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "noise: 4",
        "coefficients: {default: {variance: 0.04}}",
        "coefficients: {x1: {variance: 0.04}}",
        "coefficients: {x1: {prior: {mean: 1, variance: 4}}}",
        "joint: [{terms: [intercept, x1], d: 1}]",
        "outliers: use\nafter-change: keep"
      })
  void learnsTheRestWhenSomeNumbersAreGiven(String keys) {
    List<Estimate> ends =
        IntStream.range(0, 11)
            .mapToObj(
                seed ->
                    last(
                        new Simulation(seed, 2000, 2)
                            .drifting(0.04)
                            .noisy(row -> 2)
                            .run(Estimate.class, keys)))
            .toList();
    assertThat(median(ends, Estimate::getNoiseVariance)).isBetween(3.3, 4.8);
    assertThat(
            median(
                ends,
                end -> end.getDynamics() == null ? 0.04 : end.getDynamics().get(0).getVariance()))
        .isBetween(0.02, 0.08);
  }

  @Test
  void aPriorHoldsInTheDatasOwnUnitsWhileTheNoiseIsUnknown() {
    Simulation data = new Simulation(1, 40, 2).noisy(row -> 1000);
    Estimate end =
        last(
            data.run(
                Estimate.class,
                "coefficients: {default: {dynamics: constant}, x1: {prior: {mean: 7, variance:"
                    + " 0.01}}}"));
    assertThat(coefficient(end, "x1").getValue()).isCloseTo(7, within(0.01));
    assertThat(coefficient(end, "x1").getStdError()).isBetween(0.07, 0.14);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void intervalsFiveStepsAheadCoverWhatTheyPromise(boolean lagged) {
    int covered = 0;
    int total = 0;
    for (int seed = 0; seed < 20; seed++) {
      Simulation data =
          new Simulation(seed, 1000, 1)
              .moving(0, lagged ? 1 : 0.9, 0, lagged ? 0.002 : 0.3)
              .noisy();
      for (int t = 1; lagged && t < data.y.length; t++) {
        data.y[t] += 0.6 * data.y[t - 1];
      }
      List<Forecast> forecasts =
          data.run(
              Forecast.class,
              "forecast: {horizon: 5}\n"
                  + (lagged
                      ? "formula: y ~ lag(y, 1)"
                      : "coefficients: {intercept: {dynamics: ar1}}"));
      for (int t = 100; t + 5 < data.y.length; t++, total++) {
        Horizon fifth = forecasts.get(t).getHorizons().get(4);
        covered += fifth.getLower() < data.y[t + 5] && data.y[t + 5] < fifth.getUpper() ? 1 : 0;
      }
    }
    assertThat((double) covered / total).isBetween(0.93, 0.97);
  }

  @Test
  void intervalsHoldFromTheFirstRows() {
    List<Estimate> early =
        IntStream.range(0, 400)
            .boxed()
            .flatMap(
                seed ->
                    new Simulation(seed, 10, 2).noisy().run(Estimate.class, "").stream().skip(3))
            .toList();
    assertThat(cover(early)).isBetween(0.935, 0.975);
  }

  @Test
  void intervalsFollowVolatilityThatClusters() {
    List<Estimate> estimates =
        new Simulation(1, 6000, 2)
            .noisy(row -> StrictMath.exp(StrictMath.sin(row / 40.0)))
            .run(Estimate.class, "");
    List<Estimate> stormy =
        estimates.stream()
            .skip(500)
            .filter(each -> StrictMath.sin((double) each.getStep() / 40) > 0.7)
            .toList();
    assertThat(cover(stormy)).isBetween(0.9, 0.98);
  }

  @ParameterizedTest
  @CsvSource({"0, -9e33", "1, 1e6", "3, 500", "10, 1e9", "200, 60", "200, -9e33"})
  void oneWildValueLeavesNoMark(int row, double extreme) {
    for (int column = 0; column < 2; column++) {
      Estimate clean = last(new Simulation(2, row + 30, 2).noisy().run(Estimate.class, ""));
      Simulation data = new Simulation(2, row + 30, 2).noisy();
      data.y[row] = column == 0 ? extreme : data.y[row];
      data.x[row][1] = column == 1 ? extreme : data.x[row][1];
      Estimate end = last(data.run(Estimate.class, ""));
      assertThat(end.getNoiseVariance() / clean.getNoiseVariance()).isBetween(0.7, 1.4);
      assertThat(coefficient(end, "x1").getStdError() / coefficient(clean, "x1").getStdError())
          .isBetween(0.6, 1.7);
      assertThat(coefficient(end, "x1").getValue())
          .isCloseTo(coefficient(clean, "x1").getValue(), within(0.3));
    }
  }

  @Test
  void unitsChangeNothing() {
    Simulation plain = new Simulation(5, 600, 3).drifting(0.01).noisy().shifted(1, 300, 4);
    Simulation scaled = new Simulation(5, 600, 3).drifting(0.01).noisy().shifted(1, 300, 4);
    for (int t = 0; t < 600; t++) {
      scaled.y[t] *= 1e-6;
      scaled.x[t][1] *= 1e12;
      scaled.x[t][2] *= 1e-6;
    }
    Estimate expected = last(plain.run(Estimate.class, ""));
    Estimate actual = last(scaled.run(Estimate.class, ""));
    assertThat(actual.getPredicted() * 1e6).isCloseTo(expected.getPredicted(), within(1e-5));
    assertThat(actual.getNoiseVariance() * 1e12)
        .isCloseTo(expected.getNoiseVariance(), within(1e-5));
  }

  @Test
  void nearlyCollinearRegressorsLearnTheSameDriftHoweverNearTheyAre() {
    double[] drifts =
        DoubleStream.of(1e-3, 1e-7)
            .map(
                gap -> {
                  Simulation data = new Simulation(5, 1500, 2).drifting(0.01).noisy();
                  Random random = new Random(2);
                  Arrays.setAll(
                      data.x,
                      row ->
                          new double[] {
                            1, data.x[row][1], data.x[row][1] + gap * random.nextGaussian()
                          });
                  return last(data.run(Estimate.class, "formula: y ~ x1 + x2"))
                      .getDynamics()
                      .get(0)
                      .getVariance();
                })
            .toArray();
    assertThat(drifts[1]).isCloseTo(drifts[0], within(0.01 * drifts[0]));
  }

  @Test
  void aCoefficientAtRestCanStartToMove() {
    Simulation data = new Simulation(1, 8000, 2).noisy();
    Random random = new Random(9);
    double walk = 0;
    for (int t = 6000; t < 8000; t++) {
      walk += 0.2 * random.nextGaussian();
      data.y[t] += walk * data.x[t][1];
    }
    List<Estimate> estimates = data.run(Estimate.class, "");
    assertThat(estimates.get(5999).getDynamics().get(1).getVariance()).isLessThan(1e-3);
    assertThat(last(estimates).getDynamics().get(1).getVariance()).isBetween(0.01, 0.16);
  }

  @Test
  void aLargeModelTunesItsCoefficientsInTurn() {
    Estimate end =
        last(
            new Simulation(1, 6000, 30)
                .moving(27, 1, 0, 0.1)
                .noisy()
                .run(Estimate.class, "output: {covariance: false}"));
    assertThat(end.getDynamics().get(27).getVariance()).isBetween(0.02, 0.5);
    assertThat(median(end.getDynamics(), Drift::getVariance)).isLessThan(1e-3);
  }

  private static double meanSquare(List<Estimate> estimates) {
    return estimates.stream()
        .skip(300)
        .mapToDouble(each -> StrictMath.pow(each.getObserved() - each.getPredicted(), 2))
        .average()
        .orElseThrow();
  }

  private static double cover(List<Estimate> estimates) {
    return estimates.stream()
        .mapToDouble(
            each ->
                Math.abs(each.getObserved() - each.getPredicted())
                        < 1.96 * Math.sqrt(each.getPredictionVariance())
                    ? 1
                    : 0)
        .average()
        .orElseThrow();
  }

  private static <T> double median(List<T> items, ToDoubleFunction<T> value) {
    return items.stream().mapToDouble(value).sorted().toArray()[items.size() / 2];
  }

  private static <T> T last(List<T> items) {
    return items.get(items.size() - 1);
  }
}
