package dev.betastream.kinds;

import static dev.betastream.Models.results;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.betastream.Models;
import dev.betastream.batch.backtest.Backtest;
import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.io.datafile.DataFile;
import dev.betastream.io.datafile.FileFeed;
import dev.betastream.io.print.ModelDescription;
import dev.betastream.model.Model;
import dev.betastream.model.Structure;
import dev.betastream.model.limits.ModelException;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.records.Rejected;
import dev.betastream.state.StateException;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every kind of model must do. A new one needs only an example here. */
@Tag("core")
class KindConformanceTest {
  private static final String NETWORK =
      "site: m\nvalue: y\nweights: {edges: src/test/resources/state/edges.csv}";
  private static final Map<String, String> EXAMPLES =
      Map.of(
          "regression",
          "formula: y ~ x",
          "gstar",
          NETWORK,
          "star",
          NETWORK,
          "panel",
          "unit: m\nformula: y ~ x");
  private static final int STEPS = 60;

  static Stream<String> kinds() {
    return ModelKinds.ALL.stream().map(kind -> kind.settings().name());
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void itsModelLeadsBackToItAndRefusesUnknownKeys(String kind) {
    assertThat(ModelKinds.of(model(kind, "")).settings().name()).isEqualTo(kind);
    assertThatThrownBy(() -> model(kind, "colour: red"))
        .hasMessageContaining("unknown key 'colour'");
    assertThat(Path.of("docs/model-file.md")).content().contains("`" + kind + "`");
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void eachStepHasEstimatesAndForecastsOfTheScopeThatItDeclares(String kind) {
    Model model = model(kind, "");
    List<SpecificRecord> results = results(model, records());

    assertThat(results.toString()).doesNotContain("NaN", "Infinity", "\"reason\"");
    assertThat(only(Estimate.class, results).map(Estimate::getStep).distinct())
        .hasSize(STEPS)
        .isSorted();
    assertThat(only(Forecast.class, results).map(Forecast::getStep).distinct())
        .hasSize(STEPS)
        .isSorted();
    assertThat(only(Estimate.class, results).map(estimate -> scope(estimate.getSite(), null)))
        .containsOnly(model.structure().estimateScope());
    assertThat(
            only(Forecast.class, results)
                .map(forecast -> scope(forecast.getSite(), forecast.getUnit())))
        .containsOnly(model.structure().forecastScope());
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void storingItAfterEveryRecordChangesNoResult(String kind) {
    Model model = model(kind, "");
    assertThat(Models.resultsThroughStorage(model, records())).isEqualTo(results(model, records()));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void forecastsDoNotDisturbItsEstimates(String kind) {
    assertThat(results(model(kind, "forecast: {horizon: 3}"), records()))
        .filteredOn(result -> !(result instanceof Forecast))
        .isEqualTo(results(model(kind, "forecast: {horizon: 0}"), records()));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void aRejectedRecordChangesNoOtherResult(String kind) {
    Model model = model(kind, "");
    List<String> mixed = new ArrayList<>(records());
    mixed.addAll(
        101,
        List.of("{'t': 2, 'm': 'a', 'x': 1, 'y': 1}", "{'t': 25, 'm': 'b', 'x': 1, 'y': 1e60}"));

    Map<Boolean, List<SpecificRecord>> byRejection =
        Models.resultsThroughStorage(model, mixed).stream()
            .collect(Collectors.partitioningBy(Rejected.class::isInstance));

    assertThat(byRejection.get(true)).hasSize(2);
    assertThat(byRejection.get(false)).isEqualTo(results(model, records()));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void noOtherKindOpensItsState(String kind) {
    Engine engine = ModelKinds.engine(model(kind, ""), Set.of());
    byte[] stored = Models.save(engine, engine.start("all"));

    assertThat(kinds().filter(other -> !other.equals(kind)))
        .allSatisfy(
            other ->
                assertThatThrownBy(
                        () -> ModelKinds.engine(model(other, ""), Set.of()).read("all", stored))
                    .isInstanceOf(StateException.class));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void eachCommandOnAWholeFileAnswersOrSaysThatItIsNotOffered(String name) {
    Model model = model(name, "");
    ModelKind kind = ModelKinds.of(model);

    ModelKind.Fitted fitted = kind.fit(model, fileOf(model), null);

    assertThat(fitted.reports())
        .singleElement()
        .satisfies(report -> assertThat(report.getCoefficients()).isNotEmpty());
    assertThat(fitted.parameters().get()).hasSize(kind.fitsParameters() ? 1 : 0);
    answersOrRefuses(
        "--summary",
        () -> Backtest.scorecards(fileOf(model).collect(kind.backtests(model)), Map.of()));
    answersOrRefuses("smooth", () -> kind.regressions(model, fileOf(model)));
    answersOrRefuses("diagnose", () -> kind.diagnose(model, fileOf(model), null, 5));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void itsDescriptionSpeaksOfHeldRegressorsOnlyIfItsForecastsHoldSome(String kind) {
    Model model = model(kind, "");
    boolean holds =
        only(Forecast.class, results(model, records()))
            .anyMatch(forecast -> !forecast.getHorizons().get(0).getAssumed().isEmpty());

    assertThat(ModelDescription.of(model).toString().contains("holding regressors"))
        .isEqualTo(holds);
  }

  private static void answersOrRefuses(String command, Supplier<List<?>> answer) {
    Throwable refusal = catchThrowable(() -> assertThat(answer.get()).isNotEmpty());
    if (refusal != null) {
      assertThat(refusal).isInstanceOf(ModelException.class).hasMessageStartingWith(command);
    }
  }

  private static Model model(String kind, String more) {
    return Models.model(
        "kind: %s\ntime: {field: t, format: index, step: 1}\n%s\n%s"
            .formatted(kind, requireNonNull(EXAMPLES.get(kind), kind + " needs an example"), more));
  }

  private static Structure.Scope scope(String site, String unit) {
    return site != null
        ? Structure.Scope.SITE
        : unit != null ? Structure.Scope.UNIT : Structure.Scope.SERIES;
  }

  private static <T> Stream<T> only(Class<T> type, List<SpecificRecord> results) {
    return results.stream().filter(type::isInstance).map(type::cast);
  }

  private static WholeFile fileOf(Model model) {
    byte[] lines = String.join("\n", records()).replace('\'', '"').getBytes(UTF_8);
    return new WholeFile() {
      @Override
      public void feed(InMemorySeries allSeries, Consumer<SpecificRecord> sink) {
        FileFeed.run(model, DataFile.of(model, new ByteArrayInputStream(lines)), allSeries, sink);
      }

      @Override
      public <S, T> List<T> inParallel(String activity, List<S> items, Function<S, T> work) {
        return items.stream().map(work).toList();
      }
    };
  }

  /** Four sites or units at each step. */
  private static List<String> records() {
    Random random = new Random(1);
    return IntStream.range(0, 4 * STEPS)
        .mapToObj(
            row ->
                "{'t': %d, 'm': '%s', 'x': %s, 'y': %s}"
                    .formatted(
                        row / 4,
                        "abcd".charAt(row % 4),
                        random.nextGaussian(),
                        random.nextGaussian()))
        .toList();
  }
}
