package dev.betastream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImpactCommandTest {
  private static final String STEPS =
      """
      name: impact
      series: shop
      time: {field: t, format: index, step: 1}
      """;
  private static final int SINCE = 300;

  @TempDir Path folder;

  @Test
  void lagsAndGapsGiveTheTotalOfAForecast() throws IOException {
    String model =
        STEPS
            + """
            formula: y ~ lag(y, 1) + lag(y, 3)
            noise: 1
            coefficients: {default: {variance: 1e-4}}
            forecast: {horizon: 20}
            """;
    List<String> rows = rows(1, SINCE + 20, 0.6, y -> y);
    JsonNode horizons =
        run("replay", model, rows.subList(0, SINCE), "--emit", "forecasts", "--last")
            .records()
            .get(0)
            .get("horizons");

    JsonNode whole = run("impact", model, rows, "--since", SINCE).records().get(0);
    assertThat(whole.get("expected").asDouble())
        .isCloseTo(horizons.at("/19/total/mean").asDouble(), within(1e-8));
    assertThat(Math.pow(whole.get("stdError").asDouble(), 2))
        .isCloseTo(horizons.at("/19/total/variance").asDouble(), within(1e-5));

    rows.subList(SINCE, SINCE + 19).clear();
    JsonNode last = run("impact", model, rows, "--since", SINCE).records().get(0);
    assertThat(last.get("rows").asInt()).isOne();
    assertThat(last.get("expected").asDouble())
        .isCloseTo(horizons.at("/19/mean").asDouble(), within(1e-8));
  }

  @ParameterizedTest
  @CsvSource({
    "y ~ x, 0",
    "y ~ x, 0.7",
    "y ~ x + season(7), 0",
    "log(y) ~ x, 0.5",
    "'y ~ x + lag(y, 1)', 0.7"
  })
  void theIntervalOfASelfTunedModelHoldsZeroWhereNothingChanged(String formula, double rho)
      throws IOException {
    List<JsonNode> impacts =
        run(
                "impact",
                STEPS + "formula: " + formula,
                rows(60, SINCE + 30, rho, y -> formula.startsWith("log") ? Math.exp(y / 3) : y),
                "--since",
                SINCE)
            .records();

    assertThat(impacts).hasSize(60).allMatch(impact -> impact.get("rows").asInt() == 30);
    // The mean square of the effects in standard errors would be one for an exact model.
    assertThat(
            impacts.stream()
                .mapToDouble(
                    impact ->
                        Math.pow(
                            impact.get("effect").asDouble() / impact.get("stdError").asDouble(), 2))
                .average()
                .orElseThrow())
        .isBetween(0.15, 1.5);
  }

  @Test
  void aWrongCallNamesItsCause() throws IOException {
    List<String> rows = rows(1, 50, 0, y -> y);
    String model = STEPS + "formula: y ~ x";
    assertThat(run("impact", model, rows, "--since", "soon").err()).contains("--since", "soon");
    assertThat(run("impact", model, rows, "--since", 30, "--until", 20).err())
        .contains("--until is before --since");
    assertThat(run("impact", model, rows, "--since", 0).err())
        .contains("needs rows before --since");
    assertThat(run("impact", "name: a\nformula: y ~ x", rows, "--since", 9).err())
        .contains("time.field");
    rows.add("0,30000,1,1");
    assertThat(run("impact", model, rows, "--since", 30).err()).contains("20,000", "--until");
  }

  private static List<String> rows(int shops, int steps, double rho, DoubleUnaryOperator shape) {
    Random random = new Random(1);
    List<String> rows = new ArrayList<>();
    for (int shop = 0; shop < shops; shop++) {
      double noise = 0;
      for (int t = 0; t < steps; t++) {
        double x = random.nextGaussian();
        noise = rho * noise + random.nextGaussian();
        rows.add(shop + "," + t + "," + x + "," + shape.applyAsDouble(10 + x + noise));
      }
    }
    return rows;
  }

  private Invocation run(String command, String model, List<String> rows, Object... flags)
      throws IOException {
    Path yaml = Files.writeString(folder.resolve("model.yaml"), model);
    Path data =
        Files.writeString(folder.resolve("data.csv"), "shop,t,x,y\n" + String.join("\n", rows));
    return Invocation.of(
        Stream.concat(Stream.of(command, yaml, data, "--format", "json"), Stream.of(flags))
            .toArray());
  }
}
