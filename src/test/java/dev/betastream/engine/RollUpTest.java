package dev.betastream.engine;

import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.betastream.Models;
import dev.betastream.records.Estimate;
import dev.betastream.records.Rejected;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
}
