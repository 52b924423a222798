package dev.betastream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the folders of src/test/resources/cases, whose values come from other implementations. */
class ReferenceCasesTest {
  static List<Path> cases() throws IOException {
    try (Stream<Path> folders = Files.list(Path.of("src/test/resources/cases"))) {
      return folders.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("cases")
  void printsTheReferenceValues(Path folder) throws IOException {
    for (JsonNode run : Invocation.parse(Files.readString(folder.resolve("expected.json")))) {
      Invocation call =
          Invocation.of(
              run.get("command")
                  .valueStream()
                  .map(JsonNode::asText)
                  .map(
                      word ->
                          Files.isRegularFile(folder.resolve(word)) ? folder.resolve(word) : word)
                  .toArray());
      assertThat(call.status()).as(call.err()).isEqualTo(run.path("exit").asInt(0));
      run.path("mentions").forEach(word -> assertThat(call.err()).contains(word.asText()));
      List<JsonNode> records = call.records();
      if (run.has("count")) {
        new Comparison(0).check("count", run.get("count"), IntNode.valueOf(records.size()), 0);
      }
      for (JsonNode wanted : run.path("records")) {
        JsonNode where = wanted.get("where");
        JsonNode last =
            records.stream()
                .filter(
                    record ->
                        where
                            .propertyStream()
                            .allMatch(field -> field.getValue().equals(record.get(field.getKey()))))
                .reduce((earlier, later) -> later)
                .orElseThrow(() -> new AssertionError("no record with " + where));
        new Comparison(run.path("tolerance").asDouble(1e-7))
            .check(where.toString(), wanted.get("has"), last, 0);
      }
    }
  }

  /**
   * Numbers must agree relative to their size plus their own standard error, where they have one.
   */
  private record Comparison(double tolerance) {
    void check(String path, JsonNode expected, JsonNode actual, double spread) {
      if (expected.has("between")) {
        assertThat(actual.asDouble(Double.NaN))
            .as(path)
            .isBetween(expected.at("/between/0").asDouble(), expected.at("/between/1").asDouble());
      } else if (expected.isNumber()) {
        assertThat(actual.isNumber()).as(path).isTrue();
        assertThat(actual.asDouble())
            .as(path)
            .isCloseTo(
                expected.asDouble(), within(tolerance * (Math.abs(expected.asDouble()) + spread)));
      } else if (expected.isObject()) {
        expected.forEachEntry(
            (key, value) ->
                check(path + "." + key, value, actual.path(key), spreadOf(key, expected)));
      } else if (expected.path(0).has("name")) {
        for (JsonNode item : expected) {
          JsonNode named =
              actual
                  .valueStream()
                  .filter(other -> other.get("name").equals(item.get("name")))
                  .findFirst()
                  .orElseThrow();
          check(path + item.get("name"), item, named, 0);
        }
      } else if (expected.isArray()) {
        assertThat(actual.size()).as(path).isEqualTo(expected.size());
        for (int i = 0; i < expected.size(); i++) {
          if (path.endsWith(".covariance")) {
            checkRow(path, expected, actual, i);
          } else {
            check(path + "[" + i + "]", expected.get(i), actual.get(i), 0);
          }
        }
      } else {
        assertThat((Object) actual).as(path).isEqualTo(expected);
      }
    }

    private void checkRow(String path, JsonNode expected, JsonNode actual, int i) {
      for (int j = 0; j < expected.size(); j++) {
        double spread =
            Math.sqrt(expected.get(i).get(i).asDouble() * expected.get(j).get(j).asDouble());
        check(
            path + "[" + i + "," + j + "]", expected.get(i).get(j), actual.get(i).path(j), spread);
      }
    }

    private static double spreadOf(String key, JsonNode parent) {
      return switch (key) {
        case "value" -> parent.path("stdError").asDouble();
        case "predicted" -> Math.sqrt(parent.path("predictionVariance").asDouble());
        case "mean" -> Math.sqrt(parent.path("variance").asDouble());
        case "logLikelihood", "pValue" -> 1;
        default -> 0;
      };
    }
  }
}
