package dev.betastream.estimation.component;

import static dev.betastream.Models.coefficient;
import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.Models;
import dev.betastream.engine.Engine;
import dev.betastream.engine.OrderedSeries;
import dev.betastream.engine.ResultKind;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.random.RandomDataGenerator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("core")
class SeasonsTest {
  private static final String BOTH =
      "time: {field: t, format: index, step: 1}\nformula: y ~ season(24) + x1 + season(168)\n";

  private static double cycles(int hour) {
    return 5 * Math.sin(2 * Math.PI * hour / 24) + (hour / 24 % 7 < 5 ? 0.8 : -2);
  }

  private static List<String> hours(int count, IntToDoubleFunction level) {
    Random random = new Random(1);
    return IntStream.range(0, count)
        .mapToObj(
            hour -> {
              double x = random.nextGaussian();
              return Models.record(
                  hour,
                  level.applyAsDouble(hour) + cycles(hour) + 2 * x + 0.5 * random.nextGaussian(),
                  x);
            })
        .toList();
  }

  @Test
  void bothSeasonsAreLearntAndReportedInTheFormulasOrder() {
    Estimate last = Models.last(Estimate.class, BOTH, hours(1663, hour -> 10));
    assertThat(Models.names(last)).containsExactly("intercept", "season(24)", "x1", "season(168)");
    assertThat(coefficient(last, "x1").getValue()).isCloseTo(2, within(0.15));
    assertThat(
            coefficient(last, "intercept").getValue()
                + coefficient(last, "season(24)").getValue()
                + coefficient(last, "season(168)").getValue())
        .isCloseTo(10 + cycles(1662), within(0.8));
    for (int i = 0; i < 4; i++) {
      assertThat(Math.sqrt(last.getCovariance().get(i).get(i)))
          .isCloseTo(last.getCoefficients().get(i).getStdError(), within(1e-12));
    }
  }

  /** Without the slope the error would be 1.2, and without the weekly season as much. */
  @Test
  void aForecastFollowsTheSeasonsAndATrend() {
    Forecast forecast =
        Models.last(
            Forecast.class,
            BOTH.replace("~", "~ trend +") + "forecast: {horizon: 48}\noutput: {covariance: false}",
            Stream.concat(
                    hours(1500, hour -> hour / 20.0).stream(),
                    Stream.of(Models.record(1500, Double.NaN, 0)))
                .toList());
    assertThat(
            forecast.getHorizons().stream()
                .mapToDouble(
                    each ->
                        Math.abs(
                            each.getMean()
                                - each.getIndex() / 20.0
                                - cycles(each.getIndex().intValue())))
                .average()
                .orElseThrow())
        .isLessThan(1);
  }

  @Test
  void aJumpOfTheLevelIsOneAlert() {
    assertThat(Models.results(Alert.class, BOTH, hours(2500, hour -> hour < 2000 ? 0 : 12)))
        .filteredOn(alert -> alert.getStep() > 600)
        .extracting(Alert::getKind, Alert::getChangeStep)
        .containsExactly(tuple("coefficient-change", 2001L));
  }

  @Test
  void forecastsSoonAfterAJumpAreAtTheNewLevel() {
    List<String> records = new ArrayList<>(hours(2005, hour -> hour < 2000 ? 0 : 12));
    records.add(Models.record(2005, Double.NaN, 0));
    Forecast forecast =
        Models.last(
            Forecast.class,
            BOTH + "forecast: {horizon: 24}\noutput: {covariance: false, every: 2006}",
            records);
    assertThat(forecast.getHorizons())
        .allSatisfy(
            each ->
                assertThat(each.getMean())
                    .isCloseTo(12 + cycles(each.getIndex().intValue()), within(1.5)));
  }

  @Test
  void aQuietNoonIsNewsWhereAQuietNightIsNot() {
    RandomDataGenerator random = new RandomDataGenerator(1);
    List<String> counts =
        IntStream.range(0, 1000)
            .mapToObj(
                hour ->
                    Models.record(
                        hour, hour == 900 ? 0 : random.nextPoisson(hour % 24 > 7 ? 40 : 0.3)))
            .toList();
    assertThat(Models.results(Alert.class, "formula: y ~ season(24)\nfamily: poisson", counts))
        .extracting(Alert::getStep)
        .containsExactly(901L);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "autocorrelation: auto",
        "autocorrelation: 0.5\ncoefficients: {x1: {variance: 0.01}}"
      })
  void storageAndGapsChangeNothing(String keys) {
    Model model = model(BOTH + "forecast: {horizon: 30}\noutput: {covariance: false}\n" + keys);
    List<String> records = new ArrayList<>(hours(450, hour -> 3));
    records.subList(200, 241).clear();
    assertThat(Models.resultsThroughStorage(model, records).equals(Models.results(model, records)))
        .isTrue();
  }

  @Test
  void whatARecordWritesDoesNotGrowWithThePeriod() throws Rejection {
    Model model = model("formula: y ~ season(5000)\nalerts: false\nafter-change: keep");
    Engine engine = ModelKinds.engine(model, Set.of(ResultKind.ESTIMATES));
    Map<String, byte[]> side = new HashMap<>();
    OrderedSeries series = engine.start("all", Models.sideStoreOn(side));
    for (int row = 0; row < 5100; row++) {
      Models.step(series, Models.reading(model, Models.record(row, row % 7)));
    }
    assertThat(Models.save(engine, series).length).isLessThan(2000);
    assertThat(side.values().stream().mapToInt(bytes -> bytes.length).sum()).isLessThan(5000 * 45);
  }
}
