package dev.betastream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.betastream.Models;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompareCommandTest {
  @TempDir Path folder;

  private Path model(String name, String keys) throws IOException {
    return Files.writeString(folder.resolve(name + ".yaml"), "name: " + name + "\n" + keys);
  }

  @Test
  void errorsAreInTheResponsesOwnUnitsOnTheRowsThatAllPredict() throws IOException {
    Path data = Files.write(folder.resolve("data.csv"), List.of("y", "1", "4", "16", "2"));
    List<JsonNode> got =
        Invocation.of(
                "compare",
                model("levels", Models.CONSTANT + "formula: y ~ 1"),
                model("logs", Models.CONSTANT + "formula: log(y) ~ 1"),
                data,
                "--format",
                "json")
            .succeeded()
            .records();
    // The running means are 1, 2.5 and 7, and the geometric ones 1, 2 and 4.
    assertThat(got).map(each -> each.get("rows").asInt()).containsExactly(3, 3);
    assertThat(got.get(0).get("mae").asDouble()).isCloseTo((3 + 13.5 + 5) / 3, within(1e-9));
    assertThat(got.get(1).get("rmse").asDouble())
        .isCloseTo(Math.sqrt((9 + 196 + 4) / 3.0), within(1e-9));
    assertThat(got).map(each -> each.get("bestIn").asDouble()).containsExactly(0.0, 1.0);
  }

  @Test
  void aPanelIsComparedUnitByUnit() throws IOException {
    List<String> rows = new ArrayList<>(List.of("t,firm,x,y"));
    Random random = new Random(1);
    for (int row = 0; row < 90; row++) {
      double x = random.nextGaussian();
      rows.add(
          "%d,f%d,%s,%s"
              .formatted(row / 3, row % 3, x, 2 * x + 10 * (row % 3) + random.nextGaussian()));
    }
    String panel =
        "kind: panel\nunit: firm\n" + "time: {field: t, format: index, step: 1}\nformula: y ~ x";
    List<JsonNode> got =
        Invocation.of(
                "compare",
                model("a", panel),
                model("b", panel + " + I(x * x * x * x * x)"),
                Files.write(folder.resolve("data.csv"), rows),
                "--format",
                "json")
            .succeeded()
            .records();
    assertThat(got.get(0).get("rows").asInt()).isGreaterThan(75);
    assertThat(got.get(0).get("rmse").asDouble())
        .isLessThan(Math.min(1.5, got.get(1).get("rmse").asDouble()));
  }

  @Test
  void modelsOfDifferentResponsesAreRefused() throws IOException {
    Path data =
        Files.write(folder.resolve("data.csv"), List.of("y,z", "1,5", "4,6", "16,7", "2,9"));
    Invocation run =
        Invocation.of("compare", model("a", "formula: y ~ 1"), model("b", "formula: z ~ 1"), data);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("a and b have different responses");
  }
}
