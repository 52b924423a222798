package dev.betastream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.betastream.kalman.Arima;
import dev.betastream.kinds.ModelKinds;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NetworksAndPanelsTest {
  private static final Path CASES = Path.of("src/test/resources/cases");
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"gstar-regressors, per-site, 750", "star-regressors, per-series, 150"})
  void fitWritesANetworkThatRunsFromAnotherFolderWithNothingLeftToLearn(
      String name, String key, int estimates) throws IOException {
    Path source = CASES.resolve(name);
    Files.copy(source.resolve("sites.csv"), folder.resolve("sites.csv"));
    Path model =
        Files.writeString(
            folder.resolve("model.yaml"),
            Files.readString(source.resolve("model.yaml"))
                .replace(
                    "default: {dynamics: constant}",
                    "{default: {dynamics: constant}, intercept: {dynamics: random-walk}}"));
    Path fitted = Files.createDirectory(folder.resolve("other")).resolve("fitted.yaml");
    Invocation.of("fit", model, source.resolve("data.csv"), "--out", fitted).succeeded();
    assertThat(Files.readString(fitted)).contains("\n" + key + ":\n", "noise: ", "../sites.csv");
    assertThat(
            Invocation.of("replay", fitted, source.resolve("data.csv"), "--format", "json")
                .succeeded()
                .records())
        .hasSize(estimates)
        .allMatch(
            each -> each.get("dynamics").isNull() && each.get("noiseVariance").asDouble() > 0.5);
  }

  @Test
  void fitWritesAJointBlocksMatricesAndKeepsThemStationaryAndInvertible() throws IOException {
    Path data =
        Files.write(
            folder.resolve("data.csv"),
            Files.readAllLines(CASES.resolve("fit-joint-ar/data.csv")).subList(0, 150));
    Path model =
        Files.writeString(
            folder.resolve("model.yaml"),
            "name: joint\nformula: y ~ 0 + a + b\njoint: [{terms: [a, b], ar: auto, ma: auto}]");
    Path fitted = folder.resolve("fitted.yaml");
    JsonNode report =
        Invocation.of("fit", model, data, "--out", fitted, "--format", "json")
            .succeeded()
            .records()
            .get(0);
    Arima process =
        ModelKinds.MODEL_FILE
            .read(fitted)
            .perSeries()
            .get("all")
            .joint()
            .get(0)
            .declared()
            .process();
    assertThat(process.ma().get(0).get(0, 1)).isEqualTo(report.at("/joint/0/ma/0/0/1").asDouble());
    assertThat(Arima.isStationary(process.ar()) && Arima.isStationary(process.ma())).isTrue();
    assertThat(
            Invocation.of("replay", model, data, "--format", "json", "--last")
                .succeeded()
                .records()
                .get(0)
                .get("predicted")
                .isNumber())
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"panel-tests", "panel-random-unbalanced", "panel-sur-change"})
  void aPanelsSummaryScoresAllItsUnits(String name) {
    Path own = CASES.resolve(name).resolve("data.csv");
    Path data =
        Files.exists(own)
            ? own
            : CASES
                .resolveSibling("data")
                .resolve(name.contains("unbalanced") ? "employment.csv" : "grunfeld.csv");
    JsonNode card =
        Invocation.of(
                "replay",
                CASES.resolve(name).resolve("model.yaml"),
                data,
                "--summary",
                "--format",
                "json")
            .succeeded()
            .records()
            .get(0);
    assertThat(card.get("rows").asLong()).isGreaterThan(150);
    assertThat(card.at("/predictors/0/rmse").asDouble())
        .isLessThan(card.at("/predictors/1/rmse").asDouble());
    assertThat(card.at("/horizons/0/rows").asLong()).isGreaterThan(150);
  }

  @Test
  void aPanelsDiagnosisSaysWhichEstimatorToUse() {
    String table =
        Invocation.of(
                "diagnose",
                CASES.resolve("panel-tests/model.yaml"),
                CASES.resolveSibling("data").resolve("grunfeld.csv"))
            .succeeded()
            .out();
    assertThat(table).contains("unreliable", "estimator: sur");
  }
}
