package dev.betastream.batch.fit;

import static dev.betastream.Models.CONSTANT;
import static dev.betastream.Models.NOW;
import static dev.betastream.Models.coefficient;
import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.Models;
import dev.betastream.Simulation;
import dev.betastream.batch.RowCollector;
import dev.betastream.batch.Sample;
import dev.betastream.batch.diagnose.RegressionDiagnostics;
import dev.betastream.batch.smooth.FixedIntervalSmoother;
import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.engine.OrderedSeries;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import dev.betastream.records.FitReport;
import dev.betastream.records.FittedDrift;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("core")
class FitTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "noise: 0.3",
        "coefficients: {x1: {dynamics: arma11}}",
        "coefficients: {intercept: {variance: 0.01}, x1: {dynamics: arima, ar: [auto, 0.1]}}",
        "joint: [{terms: [intercept, x1], d: 1}]"
      })
  void theReportedLikelihoodIsTheFiltersAndBeatsTheTruth(String keys) throws Rejection {
    Simulation data =
        new Simulation(1, 400, 2).moving(0, 1, 0, 0.01).moving(1, 0.95, 0, 0.1).noisy(row -> 0.5);
    Model model = model(data.formula() + keys);
    Fit fit = Fit.of(sample(model, data), Fit.Method.ML);
    Engine engine =
        ModelKinds.engine(model.with(fit.specification().reacting(false, false)), Set.of());
    OrderedSeries series = engine.start("all");
    double filtered = 0;
    for (ParsedRecord reading : data.readings(model)) {
      filtered = ((Estimate) Models.step(series, reading).get(0)).getLogLikelihood();
    }
    assertThat(fit.report().getLogLikelihood()).isCloseTo(filtered, within(1e-8));
    assertThat(filtered)
        .isGreaterThan(
            data.run(
                        Estimate.class,
                        "noise: 0.25\n"
                            + "coefficients: {intercept: {variance: 0.01}, x1: {variance: 0.1}}")
                    .get(399)
                    .getLogLikelihood()
                - 2);
  }

  @Test
  void standardErrorsMatchTheScatterOfTheEstimates() throws Rejection {
    double[] squares = new double[3];
    for (int seed = 0; seed < 40; seed++) {
      Simulation data = new Simulation(seed, 500, 2).moving(1, 0.8, 0, 0.5).noisy();
      FitReport report =
          fit(data, "coefficients: {intercept: {dynamics: constant}, x1: {dynamics: ar1}}");
      FittedDrift drift = report.getDynamics().get(1);
      squares[0] +=
          StrictMath.pow((report.getNoiseVariance() - 1) / report.getNoiseStdError(), 2) / 40;
      squares[1] +=
          StrictMath.pow((drift.getVariance() - 0.5) / drift.getVarianceStdError(), 2) / 40;
      squares[2] +=
          StrictMath.pow((drift.getAr().get(0) - 0.8) / drift.getArStdErrors().get(0), 2) / 40;
    }
    assertThat(Arrays.stream(squares).boxed()).allMatch(mean -> mean > 0.5 && mean < 1.8);
  }

  @Test
  void warnsInPlainWords() throws Rejection {
    assertThat(fit(new Simulation(3, 300, 3).noisy(), "").getWarnings())
        .anyMatch(text -> text.matches("The variance of \\w+ is at zero.*"));
    assertThat(fit(new Simulation(1, 15, 2).noisy(), "").getWarnings())
        .anyMatch(text -> text.startsWith("Too few rows"));
    assertThat(fit(new Simulation(1, 2, 2).noisy(), "").getNoiseVariance()).isNull();
    assertThat(fit(new Simulation(1, 100, 2), "").getWarnings())
        .anyMatch(text -> text.contains("fits exactly"));
    assertThat(fit(new Simulation(1, 200, 1).moving(0, 1, -0.8, 1), "").getWarnings())
        .anyMatch(text -> text.contains("drift alone"));
    assertThat(
            fit(
                    new Simulation(1, 200, 1).moving(0, 0.7, 0, 1).noisy(),
                    "coefficients: {intercept: {dynamics: arma11}}")
                .getWarnings())
        .anyMatch(text -> text.contains("nearly flat"));
  }

  @Test
  void theClassicalMethodsRefuseOtherModels() throws Rejection {
    Simulation data = new Simulation(1, 50, 2).noisy();
    Model model = model(data.formula());
    Sample sample = sample(model, data);
    assertThatThrownBy(() -> Fit.of(sample, Fit.Method.REINSEL))
        .hasMessageContaining("but x1 is random-walk");
  }

  @Test
  void theSmoothedPathOfConstantsIsTheLastEstimateEvenWhereOthersAreUnknown() throws Rejection {
    Simulation data = new Simulation(1, 60, 4).noisy();
    for (double[] row : data.x) {
      row[1] *= 1e9;
      row[3] = 2 * row[2];
    }
    data.y[0] = Double.NaN;
    Model model = model(data.formula() + CONSTANT);
    Coefficient last = coefficient(data.run(Estimate.class, CONSTANT).get(59), "x1");
    List<Estimate> smoothed = new ArrayList<>();
    FixedIntervalSmoother.run(Fit.of(sample(model, data), Fit.Method.ML), smoothed::add);
    assertThat(smoothed)
        .hasSize(60)
        .allSatisfy(
            estimate -> {
              assertThat(coefficient(estimate, "x1").getValue())
                  .isCloseTo(last.getValue(), within(1e-9 * last.getStdError()));
              assertThat(coefficient(estimate, "x1").getStdError())
                  .isCloseTo(last.getStdError(), within(1e-9 * last.getStdError()));
              assertThat(coefficient(estimate, "x3").getValue()).isNull();
            });
  }

  @Test
  void diagnosticsRejectAStableRegressionOnceInTwenty() throws Rejection {
    Map<String, Integer> rejections = new TreeMap<>();
    for (int seed = 0; seed < 1000; seed++) {
      Simulation data = new Simulation(seed, 80, 2).noisy();
      Model model = model(data.formula() + CONSTANT);
      RegressionDiagnostics.of(sample(model, data), 40L, 10)
          .getTests()
          .forEach(
              test ->
                  rejections.merge(test.getName(), test.getPValue() < 0.05 ? 1 : 0, Integer::sum));
    }
    assertThat(rejections)
        .hasSize(4)
        .allSatisfy((name, count) -> assertThat(count).as(name).isBetween(25, 75));
  }

  private static FitReport fit(Simulation data, String keys) throws Rejection {
    Model model = model(data.formula() + keys);
    return Fit.of(sample(model, data), Fit.Method.ML).report();
  }

  private static Sample sample(Model model, Simulation data) throws Rejection {
    InMemorySeries allSeries = RowCollector.allSeries(model);
    for (ParsedRecord reading : data.readings(model)) {
      allSeries.take("all", reading, Models.origin(NOW), result -> {});
    }
    return RowCollector.samples(allSeries).get(0);
  }
}
