package dev.betastream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FitCommandTest {
  private static final List<String> NAMES =
      List.of("plain", "${HOME}", "a: b # \"c\"", "null", "é😀");

  @TempDir Path folder;

  @Test
  void aCentreThatIsAutoIsWrittenAsTheNumberUsed() throws IOException {
    StringBuilder rows = new StringBuilder("y,x\n");
    Random random = new Random(1);
    for (int t = 0; t < 100; t++) {
      rows.append(random.nextGaussian() + t / 30.0)
          .append(',')
          .append(t % 2 == 0 ? 49 : 51)
          .append('\n');
    }
    Path data = Files.writeString(folder.resolve("far.csv"), rows);
    Path model = Files.writeString(folder.resolve("far.yaml"), "name: m\nformula: y ~ x\n");
    assertThat(Invocation.of("fit", model, data, "--format", "json").succeeded().out())
        .contains("give it centre: auto");

    Files.writeString(model, "name: m\nformula: y ~ x\ncoefficients: {x: {centre: auto}}\n");
    Path fitted = folder.resolve("fitted.yaml");
    Invocation.of("fit", model, data, "--out", fitted).succeeded();
    assertThat(Files.readString(fitted)).contains("centre: 50");
  }

  @ParameterizedTest
  @CsvSource({"y ~ x, intercept, only a slope has a centre", "y ~ 0 + x, x, without an intercept"})
  void aCentreIsRefusedWhereItMeansNothing(String formula, String term, String reason)
      throws IOException {
    Path model =
        Files.writeString(
            folder.resolve("m.yaml"),
            "name: m\nformula: %s\ncoefficients: {%s: {centre: 1}}".formatted(formula, term));
    assertThat(Invocation.of("check", model).err()).contains(reason);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        """
        # Mine.
        name: m
        series: s
        per-series: {gone: {noise: 2}}
        formula: y ~ x + factor(f) # kept
        input: {schema: in.avsc}
        """,
        "{name: m, series: s,\n"
            + " formula: 'y ~ x + factor(f)', outliers: damp, joint: [{terms: [intercept, x], d:"
            + " 1}]}",
        """
          name: m
          series: s
          formula: y ~ x
          coefficients: {x: {dynamics: ar1, mean: 1, prior: {mean: 0, variance: 2}}}\
        """
      })
  void theWrittenModelHasEachSeriesNumbers(String text) throws IOException {
    Path model = Files.writeString(folder.resolve("model.yaml"), text);
    Files.copy(Path.of("schemas/Observation.avsc"), folder.resolve("in.avsc"));
    Path fitted = Files.createDirectory(folder.resolve("elsewhere")).resolve("fitted.yaml");
    Path data = data();
    List<JsonNode> reports =
        Invocation.of("fit", model, data, "--out", fitted, "--format", "json")
            .succeeded()
            .records();

    String written = Files.readString(fitted);
    assertThat(written).contains("outliers: damp", "after-change: adapt");
    assertThat(written.contains("# kept") && written.contains("\"gone\""))
        .isEqualTo(text.contains("# kept"));
    Files.writeString(fitted, written.replace("damp", "use").replace("adapt", "keep"));
    Map<String, List<String>> replayed =
        Invocation.of("replay", fitted, data, "--format", "json").succeeded().bySeries();
    assertThat(reports)
        .hasSameSizeAs(NAMES)
        .allSatisfy(
            report ->
                assertThat(
                        Invocation.parse(replayed.get(report.get("series").asText()).get(79))
                            .get("logLikelihood")
                            .asDouble())
                    .isCloseTo(report.get("logLikelihood").asDouble(), within(1e-7)));
  }

  @Test
  void theSummaryComparesTheModelWithItsRivals() {
    JsonNode card =
        Invocation.of(
                "replay",
                "examples/road-casualties/model.yaml",
                "examples/road-casualties/data.csv",
                "--summary",
                "--format",
                "json")
            .succeeded()
            .records()
            .get(0);
    assertThat(card.get("predictors").findValuesAsText("name"))
        .containsExactly("model", "least-squares", "last-value");
    assertThat(card.at("/predictors/0/rmse").asDouble())
        .isLessThan(card.at("/predictors/1/rmse").asDouble());
    assertThat(card.at("/predictors/0/cover").asDouble()).isBetween(0.88, 0.99);
    assertThat(card.get("verdict").asText()).contains("% below least squares'");
  }

  @Test
  void beltsShowInFrontSeatsAndNotInRearOnes() {
    List<String> in1983 =
        Invocation.of(
                "replay",
                "examples/road-casualties/model.yaml",
                "examples/road-casualties/data.csv",
                "--emit",
                "alerts",
                "--format",
                "json")
            .succeeded()
            .records()
            .stream()
            .filter(alert -> alert.get("time").asText().startsWith("1983"))
            .map(alert -> alert.get("message").asText())
            .toList();
    assertThat(in1983)
        .anyMatch(message -> message.startsWith("front: casualties fell"))
        .noneMatch(message -> message.startsWith("rear"));
  }

  private Path data() throws IOException {
    Random random = new Random(1);
    ObjectMapper json = new ObjectMapper();
    List<String> lines = new ArrayList<>();
    for (int row = 0; row < 80; row++) {
      for (String name : NAMES) {
        double x = random.nextGaussian();
        lines.add(
            json.writeValueAsString(
                Map.of(
                    "s",
                    name,
                    "x",
                    x,
                    "y",
                    row * 0.05 + x + random.nextGaussian(),
                    "f",
                    "level " + row % 2)));
      }
    }
    return Files.write(folder.resolve("data.jsonl"), lines);
  }
}
