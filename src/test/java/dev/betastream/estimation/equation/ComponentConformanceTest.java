package dev.betastream.estimation.equation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.Models;
import dev.betastream.estimation.component.Coefficients;
import dev.betastream.estimation.component.Components;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.observation.Predictive;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What every component must do inside an equation. A new one needs only a line of examples here.
 */
@Tag("core")
class ComponentConformanceTest {
  private static final int ROWS = 400;
  private static final double NOISE = 0.1;

  /** A model that has the component, and what the component adds to the response at a step. */
  record Example(String keys, IntToDoubleFunction effect) {}

  static List<Named<Example>> components() {
    return List.of(
        Named.of("coefficients", new Example("formula: y ~ x1", step -> 0)),
        Named.of(
            "autocorrelated noise",
            new Example("formula: y ~ x1\nautocorrelation: 0.3", step -> 0)),
        Named.of("offset", new Example("formula: y ~ x1 + offset(x2)", step -> step % 5)),
        Named.of(
            "seasons",
            new Example("formula: y ~ x1 + season(15) + season(30)", step -> step % 15)));
  }

  @ParameterizedTest
  @MethodSource("components")
  void itLearnsItsEffectAndPredictingChangesNothing(Example example) throws Rejection {
    List<RegressionRow> rows = rows(example, ROWS);
    Equation asked = equation(example);
    Equation plain = equation(example);
    for (RegressionRow row : rows) {
      asked.predict(rows.get(7));
      assertThat(asked.take(row).mean()).isEqualByComparingTo(plain.take(row).mean());
    }
    assertPredicts(plain, rows(example, ROWS + 30).subList(ROWS, ROWS + 30), 0);
  }

  @ParameterizedTest
  @MethodSource("components")
  void aCopyGoesOnAsTheOriginalWouldAndApartFromIt(Example example) throws Rejection {
    List<RegressionRow> rows = rows(example, ROWS);
    Equation original = equation(example);
    Equation steady = equation(example);
    rows.subList(0, 200).forEach(original::take);
    rows.subList(0, 200).forEach(steady::take);
    Equation copy = original.copy();
    List<RegressionRow> later = rows.subList(200, ROWS);
    later.forEach(row -> original.take(row.observing(-row.observed, row.layout)));
    for (RegressionRow row : later) {
      Prediction expected = steady.take(row);
      Prediction actual = copy.take(row);
      assertThat(actual.mean()).isCloseTo(expected.mean(), within(1e-9));
      assertThat(actual.variance()).isCloseTo(expected.variance(), within(1e-9));
    }
  }

  @ParameterizedTest
  @MethodSource("components")
  void aForecastIsThePredictionOfRowsThatHaveNoResponse(Example example) throws Rejection {
    List<RegressionRow> rows = rows(example, ROWS);
    Equation equation = equation(example);
    rows.subList(0, ROWS - 20).forEach(equation::take);
    Outlook outlook = equation.outlook(20);
    Equation blind = equation.copy();
    for (int h = 0; h < 20; h++) {
      RegressionRow row = rows.get(ROWS - 20 + h);
      outlook.advance();
      Predictive forecast = outlook.respond(outlook.expect(row), new double[h]);
      Prediction prediction = blind.take(row.observing(Double.NaN, row.layout));
      assertThat(forecast.mean()).isCloseTo(prediction.mean(), within(1e-9));
      assertThat(forecast.variance()).isCloseTo(prediction.variance(), within(1e-9));
    }
  }

  @ParameterizedTest
  @MethodSource("components")
  void itFollowsAJumpOfTheLevel(Example example) throws Rejection {
    List<RegressionRow> rows = rows(example, ROWS);
    Equation equation = equation(example);
    rows.subList(0, 300).forEach(equation::take);
    equation.follow(rows.get(299), rows.get(299).position, new double[] {50, 0}, List.of(), 0);
    assertPredicts(equation, rows.subList(300, ROWS), 50);
  }

  private static void assertPredicts(Equation equation, List<RegressionRow> rows, double jump) {
    for (RegressionRow row : rows) {
      assertThat(equation.take(row.observing(row.observed + jump, row.layout)).error())
          .isCloseTo(0, within(6 * NOISE));
    }
  }

  private static Model model(Example example) {
    return Models.model(
        example.keys() + "\nnoise: 0.01\ncoefficients: {default: {variance: 1e-4}}");
  }

  private static Equation equation(Example example) {
    return new Equation(
        Coefficients.under(
            layout -> layout.freeParameters().withNoise(NOISE * NOISE).atRest(), i -> 0),
        Components.given(model(example)),
        Noise.given(NOISE * NOISE));
  }

  private static List<RegressionRow> rows(Example example, int count) throws Rejection {
    Model model = model(example);
    InputHistory history = new InputHistory(new RowBuilder(model, model.parameters()));
    Random random = new Random(1);
    List<RegressionRow> rows = new ArrayList<>();
    for (int step = 1; step <= count; step++) {
      double x = NOISE * random.nextGaussian();
      double effect = example.effect().applyAsDouble(step);
      rows.add(
          history.take(
              Models.reading(
                  model,
                  Models.record(
                      step, 3 + 2 * x + effect + NOISE * random.nextGaussian(), x, effect)),
              new Position(step, step)));
    }
    return rows;
  }
}
