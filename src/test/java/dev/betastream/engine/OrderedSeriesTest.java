package dev.betastream.engine;

import static dev.betastream.Models.model;
import static dev.betastream.Models.reading;
import static dev.betastream.Models.record;
import static dev.betastream.Models.results;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.betastream.Models;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Rejected;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("core")
class OrderedSeriesTest {
  private static final String INDEXED =
      """
      formula: log(y) ~ 1
      forecast: {horizon: 0}
      input: {duplicates: reject}
      time: {field: t, format: index, step: 1, grace: %d}\
      """;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void disorderInsideTheGraceGivesTheOrderedResultsEvenThroughStorage(int seed) {
    Random random = new Random(seed);
    List<String> ordered =
        IntStream.range(0, 200).mapToObj(t -> record(t, 1 + random.nextDouble())).toList();
    List<String> shuffled = new ArrayList<>(ordered);
    for (int t = 0; t < 200; t += 10) {
      Collections.shuffle(shuffled.subList(t, t + 10), random);
    }
    assertThat(Models.resultsThroughStorage(model(INDEXED.formatted(9)), shuffled))
        .isEqualTo(results(model(INDEXED.formatted(0)), ordered));
  }

  @Test
  void aRecordThatFailsAfterWaitingIsRejectedWithItsBytes() {
    List<String> records =
        List.of(record(1, 1), record(2, 0), record(1, 1), record(3, 2), record(9, 2), record(2, 2));
    assertThat(Models.resultsThroughStorage(model(INDEXED.formatted(2)), records))
        .filteredOn(Rejected.class::isInstance)
        .map(Rejected.class::cast)
        .extracting(Rejected::getReason, each -> UTF_8.decode(each.getOriginal()).toString())
        .containsExactly(
            tuple("bad-value", record(2, 0)),
            tuple("duplicate", record(1, 1)),
            tuple("late", record(2, 2)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "formula: y ~ log(x)",
        "formula: log(x) ~ y",
        "formula: y ~ I(log(x) - lag(y, 1))",
        "formula: y ~ log(x):factor(u) + I(y / x):trend",
        "formula: y ~ log(x)\nkind: panel\nunit: u",
        "formula: y ~ log(x)\nkind: panel\nunit: u\nestimator: random",
        "formula: y ~ log(x)\nkind: panel\nunit: u\nestimator: sur"
      })
  void aBadValueMakesNoOtherRecordLateOrADuplicate(String keys) {
    Model model = model("time: {field: t, format: index, step: 1, grace: 1}\n" + keys);
    String row = "{'t': %d, 'u': %d, 'x': %s, 'y': %s}";
    Random random = new Random(1);
    List<String> good = new ArrayList<>();
    List<String> mixed = new ArrayList<>();
    for (int i = 0; i < 30; i++) {
      good.add(row.formatted(i / 3, i % 3, 1 + random.nextDouble(), random.nextGaussian()));
      mixed.add(row.formatted(i / 3 + 3, i % 3, 0, 1));
      mixed.add(good.get(i));
    }
    Map<Boolean, List<SpecificRecord>> byRejection =
        Models.resultsThroughStorage(model, mixed).stream()
            .collect(Collectors.partitioningBy(Rejected.class::isInstance));
    assertThat(byRejection.get(false)).isNotEmpty().isEqualTo(results(model, good));
    assertThat(byRejection.get(true))
        .hasSize(30)
        .allMatch(each -> ((Rejected) each).getMessage().endsWith("when x is 0.0"));
  }

  @Test
  void aFullWaitingRoomLetsItsOldestGo() throws Rejection {
    Model model = model(INDEXED.formatted(1_000_000));
    OrderedSeries ordered = ModelKinds.engine(model, Set.of()).start("all");
    int released = 0;
    for (int t = 0; t < Limits.WAITING + 5; t++) {
      released += Models.step(ordered, reading(model, record(t, 1))).size();
    }
    assertThat(released).isEqualTo(5);
    assertThat(ordered.waiting()).isEqualTo(Limits.WAITING);
  }

  @Test
  void aGraceInMonthsFollowsTheCalendar() throws Rejection {
    Model model = model("formula: y ~ 1\ntime: {field: t, step: 1mo, grace: 1mo}");
    OrderedSeries ordered = ModelKinds.engine(model, Set.of()).start("all");
    assertThat(Models.step(ordered, reading(model, "{'t': '2023-02', 'y': 1}"))).isEmpty();
    assertThat(Models.step(ordered, reading(model, "{'t': '2023-03', 'y': 1}"))).hasSize(1);
  }
}
