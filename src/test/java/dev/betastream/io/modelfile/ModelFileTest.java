package dev.betastream.io.modelfile;

import static dev.betastream.Models.CONSTANT;
import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.betastream.io.print.ModelDescription;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelFileTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "formla: y ~ x | line 3: unknown key 'formla'; the nearest is 'formula'",
        "formula: y ~ 1 | line 3: formula: this key is given twice",
        "noise: 0 | line 3: noise: the noise variance must be above zero",
        "noise: lots | 'lots' is not a number",
        "noise: [1 | not valid YAML",
        "noise: ${ABSENT} | the environment variable ABSENT is not set",
        "coefficients: {xx: {variance: 1}} | no coefficient 'xx'; the nearest is 'x'",
        "coefficients: {x: {dynamics: randomwalk}} | the nearest is 'random-walk'",
        "coefficients: {x: {dynamics: constant, variance: 1}} | constant dynamics take no variance",
        "coefficients: {x: {variance: -1}} | a variance cannot be negative",
        "coefficients: {x: {dynamics: arima, ar: [0.5, 0.5]}} | add one to d",
        "coefficients: {x: {dynamics: arima, d: 1, mean: 2}} | has no mean",
        "coefficients: {x: {prior: {mean: 1}}} | prior.variance: this must be given",
        "joint: [{terms: [intercept, x], variance: [[1, 2], [2, 1]]}] | positive semidefinite",
        "joint: [{terms: [intercept, x], ar: [[0.5, 0], [0, 0.5]]}] | a 2 by 2 matrix is expected",
        "joint: [{terms: [x, x]}] | in the joint blocks twice",
        "time: {field: t, step: 5} | a plain number goes with format: index",
        "time: {field: t, zone: Europe/Pariss} | the nearest is 'Europe/Paris'",
        "time: {field: t, format: dd/mm/yyyy} | it gives no date",
        "time: {field: t, format: yyyy-MM-dd hh:mm} | HH is the hour of the day",
        "forecast: {level: 95} | between 0 and 1",
        "forecast: {plan-field: p} | needs time.field"
      })
  void aFaultIsNamed(String line, String message) {
    assertThatThrownBy(() -> model("formula: y ~ x\n" + line))
        .isInstanceOf(ModelException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "y | it ends where '~' is expected",
        "y ~ | a field or a function",
        "y ~ 0 | no coefficient",
        "y ~ a b | '+' or the end is expected at 'b'",
        "y ~ a - b | write I(a - b)",
        "y ~ lg(a) | the nearest is 'log'",
        "y ~ lag(a, 0) | a lag must be a whole number",
        "y ~ y | is on both sides",
        "y ~ intercept | two coefficients named intercept",
        "y ~ fourier(4, 3) | at least twice",
        "y ~ fourier(1y, 1) | needs a time.field",
        "y ~ log(factor(f)) | must be a term",
        "y ~ since(1983-02) | the model has no time.field",
        "trend ~ a | the left side must use a field"
      })
  void aFaultInTheFormulaIsNamed(String formula, String message) {
    assertThatThrownBy(() -> model("formula: " + formula))
        .hasMessageContaining("line 2: formula: ")
        .hasMessageContaining(message);
  }

  @Test
  void deepNestingIsRefused() {
    assertThatThrownBy(() -> model("formula: y ~ I" + "(".repeat(100_000)))
        .hasMessageContaining("nested more than");
    assertThatThrownBy(() -> model("formula: y ~ I(" + "a+".repeat(100_000)))
        .hasMessageContaining("nested more than");
  }

  @Test
  void theEnvironmentGivesTextAndNeverYaml() {
    Model model =
        ModelKinds.MODEL_FILE.parse(
            "name: m-${STAGE} # ${UNSET}\nformula: y ~ 1\ntime: {field: ${FIELD}}\n" + CONSTANT,
            "model.yaml",
            Path.of("."),
            Map.of("STAGE", "live", "FIELD", "a, step: $1}"));
    assertThat(model.name()).isEqualTo("m-live");
    assertThat(model.time().fields()).containsExactly("a, step: $1}");
  }

  @Test
  void aCoefficientBuildsOnItsTermAndATermOnTheDefault() {
    Model model =
        model(
            """
            formula: y ~ fourier(12, 1) + factor(f)
            noise: 1
            coefficients:
              cos1(12): {variance: 3}
              fourier(12, 1): {phi: 0.1}
              f=b: {dynamics: constant}
              default: {dynamics: ar1, phi: 0.9, variance: 2}
            """);
    assertThat(ModelDescription.of(model))
        .contains(
            "  intercept: AR(1) around a mean that is learnt, phi 0.9, variance 2",
            "  sin1(12): AR(1) around a mean that is learnt, phi 0.1, variance 2",
            "  cos1(12): AR(1) around a mean that is learnt, phi 0.1, variance 3",
            "  f=b: constant");
  }
}
