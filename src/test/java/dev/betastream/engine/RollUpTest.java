package dev.betastream.engine;

import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.betastream.Models;
import dev.betastream.model.Model;
import dev.betastream.records.Estimate;
import dev.betastream.records.Rejected;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("core")
class RollUpTest {
  private static final String FORMULA =
      "noise: 1\nformula: units ~ price + low + high + orders + heat + factor(sky)\n";
  private static final String ROLL_UP =
      "rollup: {units: sum(n), price: mean(p), low: min(p), high: max(p), orders: count(), heat:"
          + " last(c), sky: last(sky)}\n";

  @Test
  void totalsAreThoseOfTheStepThatContainsEachRecord() {
    List<String> events =
        List.of(
            "{'t': '2024-01-01T00:10', 'n': 2, 'p': 1}",
            "{'t': '2024-01-01T00:50', 'c': 7, 'sky': 'clear'}",
            "{'t': '2024-01-01T00:20', 'c': 5, 'sky': 'grey'}",
            "{'t': '2024-01-01T00:59', 'n': 3, 'p': 4}",
            "{'t': '2024-01-01T02:00', 'c': 1, 'sky': 'grey'}",
            "{'t': '2024-01-01T03:30', 'n': 1, 'p': 2, 'c': 3, 'sky': 'clear'}");
    List<String> table =
        List.of(
            "{'t': '2024-01-01T00:00', 'units': 5, 'price': 2.5, 'low': 1, 'high': 4, 'orders': 4,"
                + " 'heat': 7, 'sky': 'clear'}",
            "{'t': '2024-01-01T01:00', 'units': 0, 'price': null, 'low': null, 'high': null,"
                + " 'orders': 0, 'heat': null, 'sky': null}",
            "{'t': '2024-01-01T02:00', 'units': 0, 'price': null, 'low': null, 'high': null,"
                + " 'orders': 1, 'heat': 1, 'sky': 'grey'}",
            "{'t': '2024-01-01T03:00', 'units': 1, 'price': 2, 'low': 2, 'high': 2, 'orders': 1,"
                + " 'heat': 3, 'sky': 'clear'}");
    String keys =
        FORMULA
            + "time: {field: t, step: 1h}\n"
            + "coefficients: {default: {variance: 1, prior: {mean: 0, variance: 9}}}\n";
    String expected = Models.results(model(keys), table).toString();
    assertThat(Models.results(model(keys + ROLL_UP), events)).hasToString(expected);
    assertThat(Models.resultsThroughStorage(model(keys + ROLL_UP), events)).hasToString(expected);
  }

  @Test
  void aGraceKeepsAStepOpenAndAClosedOneIsLate() {
    List<String> events = Stream.of(1, 11, 2, 16, 3).map(t -> "{'t': " + t + ", 'n': 1}").toList();
    String keys =
        "formula: y ~ 1\nrollup: {y: sum(n)}\ntime: {field: t, format: index, step: 10, grace: 12}";
    assertThat(Models.results(Estimate.class, keys, events))
        .extracting(Estimate::getObserved)
        .containsExactly(2.0, 2.0);
    assertThat(Models.results(Rejected.class, keys, events))
        .extracting(Rejected::getReason)
        .containsExactly("late");
  }

  @Test
  void unusableTotalsAndMisspeltFieldsAreRejected() {
    List<String> events =
        List.of(
            "{'t': 1, 'n': 1}",
            "{'t': 1, 'n': -1}",
            "{'t': 2, 'm': 1}",
            "{'t': 3, 'n': 1}",
            "{'t': 6, 'n': 1}");
    String keys =
        "formula: log(y) ~ 1\nrollup: {y: sum(n)}\ntime: {field: t, format: index, step: 1}";
    assertThat(Models.results(Rejected.class, keys, events))
        .extracting(Rejected::getMessage)
        .satisfiesExactly(
            message -> assertThat(message).contains("none of the fields of rollup"),
            message -> assertThat(message).contains("last of 2 records in t 1", "log(y)"));
    assertThat(Models.results(Estimate.class, keys, events))
        .extracting(Estimate::getStep)
        .containsExactly(1L, 4L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "rollup: {y: sum(n), x: last(x)} | {field: t} | needs time.step",
        "rollup: {y: sum(n)} | {field: t, step: 1d} | x: last(x)",
        "rollup: {y: median(n), x: last(x)} | {field: t, step: 1d} | is not count()",
        "rollup: {y: count(n), x: last(x)} | {field: t, step: 1d} | is not count()",
        "input: {topic: [a, b], keyed: true} | {field: t} | several topics",
        "input: {topic: [a, test.alerts]} | {field: t} | cannot read from it",
        "noise: 1 | {field: $timestamp, format: index} | whole time"
      })
  void whatCannotWorkIsRefused(String keys, String time, String reason) {
    assertThatThrownBy(() -> model("formula: y ~ x\ntime: " + time + "\n" + keys))
        .hasMessageContaining(reason);
  }

  @Test
  void aRepeatIsFoundInAnyOpenStep() {
    List<String> events =
        Stream.of(1, 11, 1, 21, 11, 22).map(t -> "{'t': " + t + ", 'n': 1}").toList();
    Model model =
        model(
            """
            formula: y ~ 1
            rollup: {y: sum(n)}
            input: {duplicates: reject}
            time: {field: t, format: index, step: 10, grace: 30}
            """);
    assertThat(Models.resultsThroughStorage(model, events))
        .map(
            each ->
                each instanceof Estimate estimate
                    ? estimate.getObserved()
                    : each instanceof Rejected rejected ? rejected.getReason() : null)
        .filteredOn(Objects::nonNull)
        .map(Object::toString)
        .containsExactly("duplicate", "duplicate", "1.0", "1.0", "2.0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "kind: panel; unit: u; formula: y ~ trend",
        "kind: gstar; site: u; value: y; weights: {edges: EDGES}"
      })
  void eachSiteOrUnitHasItsOwnTotalsAndZeroWhereItHasNoRecord(String kind, @TempDir Path folder)
      throws IOException {
    String keys =
        kind.replace("; ", "\n")
                .replace(
                    "EDGES",
                    Files.writeString(folder.resolve("e.csv"), "from,to\na,b\n").toString())
            + "\ntime: {field: t, format: index, step: 1}\n";
    List<String> events = new ArrayList<>();
    List<String> table = new ArrayList<>();
    Random random = new Random(1);
    for (int t = 0; t < 30; t++) {
      for (String unit : List.of("a", "b")) {
        int count = t % 29 == 0 ? 1 : t % 7 == 3 ? 0 : random.nextInt(4);
        events.addAll(
            Collections.nCopies(count, "{'t': %d, 'u': '%s', 'n': 2}".formatted(t, unit)));
        table.add("{'t': %d, 'u': '%s', 'y': %d}".formatted(t, unit, 2 * count));
      }
    }
    assertThat(Models.resultsThroughStorage(model(keys + "rollup: {y: sum(n)}"), events))
        .isNotEmpty()
        .isEqualTo(Models.results(model(keys), table));
  }

  @Test
  void aRecordWithAFieldForEachSiteIsRolledUpByField(@TempDir Path folder) throws IOException {
    String keys =
        "kind: gstar\ntime: {field: t, format: index, step: 10}\nweights: {edges: "
            + Files.writeString(folder.resolve("e.csv"), "from,to\na,b\n")
            + "}\nrollup: {value: mean(value)}";
    List<String> events =
        List.of("{'t': 1, 'a': 1, 'b': 5}", "{'t': 2, 'a': 3, 'b': null}", "{'t': 12, 'b': 7}");
    assertThat(Models.results(Estimate.class, keys, events))
        .extracting(Estimate::getObserved)
        .containsExactly(2.0, 5.0, null, 7.0);
  }
}
