package dev.betastream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.betastream.Models;
import dev.betastream.engine.ModelSignature;
import dev.betastream.kinds.Engines;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hipparchus.random.RandomDataGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every pair of features, with every kind and command, either works or is in the manual's table of
 * what cannot go together.
 */
class FeaturePairsTest {
  private static final List<String> KINDS = List.of("regression", "gstar", "star", "panel");
  private static final List<String> FEATURES =
      List.of(
          "dynamics",
          "family",
          "season()",
          "offset()",
          "autocorrelation",
          "noise-weight",
          "rollup");
  private static final List<String> COMMANDS =
      List.of(
          "replay",
          "replay --summary",
          "fit",
          "fit --pool",
          "fit --method reinsel",
          "smooth",
          "diagnose",
          "run --carry-over");
  private static final double SLOPE = 0.4;

  @TempDir Path folder;

  static Stream<Arguments> pairs() {
    return KINDS.stream()
        .flatMap(
            kind ->
                FEATURES.stream()
                    .flatMap(
                        first ->
                            FEATURES.subList(FEATURES.indexOf(first), FEATURES.size()).stream()
                                .map(second -> Arguments.of(kind, first, second))));
  }

  @ParameterizedTest
  @MethodSource("pairs")
  void aPairWorksUnlessTheManualForbidsIt(String kind, String first, String second)
      throws IOException {
    List<String> features = List.of(first, second);
    Files.writeString(folder.resolve("edges.csv"), "from,to\na,b\nb,c\n");
    Path model = Files.writeString(folder.resolve("model.yaml"), model(kind, features));
    Path data = Files.write(folder.resolve("data.csv"), rows(kind, features));
    Set<Set<String>> forbidden = forbidden();
    for (String command : COMMANDS) {
      List<String> used = List.of("kind: " + kind, first, second, command);
      boolean isForbidden = forbidden.stream().anyMatch(used::containsAll);
      if (command.startsWith("run")) {
        Throwable refusal =
            catchThrowable(
                () -> {
                  Model read = ModelKinds.MODEL_FILE.read(model);
                  new Engines(read).add(ModelSignature.toBytes(read));
                });
        assertThat(refusal != null).as("%s: %s", used, refusal).isEqualTo(isForbidden);
        continue;
      }
      Invocation run =
          Invocation.of(
              Stream.<Object>concat(
                      Stream.of(command.split(" ")), Stream.of(model, data, "--format", "json"))
                  .toArray());
      assertThat(run.status()).as("%s: %s", used, run.err()).isEqualTo(isForbidden ? 2 : 0);
      if (!isForbidden) {
        assertThat(run.records()).as("%s", used).isNotEmpty();
        assertFindsTheSlope(run.records().get(run.records().size() - 1), used);
      }
    }
  }

  @Test
  void theTableNamesOnlyWhatIsTried() throws IOException {
    assertThat(forbidden().stream().flatMap(Set::stream).map(name -> name.replace("kind: ", "")))
        .isNotEmpty()
        .isSubsetOf(
            Stream.of(KINDS, FEATURES, COMMANDS, List.of("x:z")).flatMap(List::stream).toList());
    assertThat(forbidden()).contains(Set.of("season()", "x:z"));
    assertThatThrownBy(() -> Models.model("formula: y ~ x:season(7)"))
        .hasMessageContaining("cannot be joined");
  }

  private static void assertFindsTheSlope(JsonNode last, List<String> used) {
    for (JsonNode coefficient : last.path("coefficients")) {
      if (coefficient.get("name").asText().matches("(.*:)?x")) {
        assertThat(coefficient.get("value").asDouble())
            .as("%s", used)
            .isCloseTo(SLOPE, within(0.15));
      }
    }
  }

  /** Each name in a row's first cell, with each in its second. */
  private static Set<Set<String>> forbidden() throws IOException {
    String manual = Files.readString(Path.of("docs/model-file.md"));
    Set<Set<String>> pairs = new HashSet<>();
    for (String line :
        manual.substring(manual.indexOf("## What cannot go together")).lines().toList()) {
      String[] cells = line.split("\\|", -1);
      for (String one : names(cells.length > 2 ? cells[1] : "")) {
        names(cells[2]).forEach(other -> pairs.add(Set.of(one, other)));
      }
    }
    return pairs;
  }

  private static List<String> names(String cell) {
    return Pattern.compile("`([^`]+)`")
        .matcher(cell)
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  private static String model(String kind, List<String> features) {
    String terms =
        "x"
            + (features.contains("season()") ? " + season(3)" : "")
            + (features.contains("offset()") ? " + offset(o)" : "");
    String slope =
        features.contains("dynamics") ? ", x: {dynamics: ar1, phi: 0.5, variance: 1e-4}" : "";
    return "name: m\ntime: {field: t, format: index, step: 1}\nforecast: {horizon: 2}\nkind: "
        + kind
        + switch (kind) {
          case "regression" -> "\nseries: u\nformula: y ~ " + terms;
          case "panel" -> "\nunit: u\nformula: y ~ " + terms;
          default ->
              "\nsite: u\nvalue: y\nweights: {edges: edges.csv}\nregressors: ["
                  + terms.replace(" +", ",")
                  + "]";
        }
        + (kind.equals("panel") && slope.isEmpty()
            ? ""
            : "\ncoefficients: {default: {dynamics: constant}, intercept: {dynamics: random-walk}"
                + slope
                + "}")
        + (features.contains("family") ? "\nfamily: negative-binomial" : "")
        + (features.contains("autocorrelation") ? "\nautocorrelation: auto" : "")
        + (features.contains("noise-weight") ? "\nnoise-weight: w" : "")
        + (features.contains("rollup")
            ? "\nrollup: {y: sum(y), x: mean(x), o: last(o), w: max(w)}"
            : "");
  }

  /** Under a roll-up, each row comes in two halves. */
  private static List<String> rows(String kind, List<String> features) {
    RandomDataGenerator random = new RandomDataGenerator(kind.length());
    List<String> rows = new ArrayList<>(List.of("t,u,y,x,o,w"));
    for (int t = 1; t <= 45; t++) {
      for (String unit : List.of("a", "b", "c")) {
        double x = random.nextGaussian();
        double offset = features.contains("offset()") ? x / 2 + random.nextDouble() : 0;
        double weight = 1 + random.nextInt(3);
        double eta = 5 + SLOPE * x + offset + (features.contains("season()") ? t % 3 / 2.0 : 0);
        boolean isCount = features.contains("family");
        double y =
            isCount
                ? random.nextPoisson(Math.exp(eta))
                : eta + random.nextNormal(0, 0.1 / Math.sqrt(weight));
        for (double part : features.contains("rollup") ? List.of(y - 1, 1.0) : List.of(y)) {
          rows.add(t + "," + unit + "," + part + "," + x + "," + offset + "," + weight);
        }
      }
    }
    return rows;
  }
}
