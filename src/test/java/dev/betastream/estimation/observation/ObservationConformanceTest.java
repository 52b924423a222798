package dev.betastream.estimation.observation;

import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.Models;
import dev.betastream.batch.RowCollector;
import dev.betastream.batch.fit.Fit;
import dev.betastream.batch.smooth.FixedIntervalSmoother;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.io.datafile.DataFile;
import dev.betastream.io.datafile.FileFeed;
import dev.betastream.io.modelfile.FittedModelFile;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.records.Alert;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.records.Horizon;
import dev.betastream.records.Rejected;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.hipparchus.random.RandomDataGenerator;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What every observation model must do. A new one needs only a way to draw a response here. */
@Tag("core")
class ObservationConformanceTest {
  private static final double TRIALS = 12;
  private static final double DISPERSION = 0.25;

  static List<Named<ObservationModel>> families() {
    return ObservationModels.ALL.stream().map(family -> Named.of(family.name(), family)).toList();
  }

  private static double draw(ObservationModel family, double eta, RandomDataGenerator random) {
    double mean = family.predict(eta, 0, TRIALS, DISPERSION).mean();
    return switch (family.name()) {
      case "gaussian" -> random.nextNormal(mean, Math.sqrt(DISPERSION / TRIALS));
      case "poisson" -> random.nextPoisson(mean);
      case "negative-binomial" ->
          random.nextPoisson(random.nextGamma(1 / DISPERSION, mean * DISPERSION));
      case "binomial" ->
          DoubleStream.generate(random::nextDouble)
              .limit((long) TRIALS)
              .filter(each -> each < mean / TRIALS)
              .count();
      case "gamma" -> random.nextGamma(1 / DISPERSION, mean * DISPERSION);
      default -> throw new AssertionError(family.name() + " needs a way to draw");
    };
  }

  @ParameterizedTest
  @MethodSource("families")
  void itsDerivativesAreThoseOfItsDensity(ObservationModel family) {
    double h = 1e-4;
    double above = logDensity(family, 3, 0.7 + h, DISPERSION);
    double below = logDensity(family, 3, 0.7 - h, DISPERSION);
    Predictive known = family.predict(0.7, 0, TRIALS, DISPERSION);
    Evidence evidence = family.observe(3, 0.7, 0, TRIALS, DISPERSION);
    assertThat((3 - known.mean()) / known.slope() / known.noise())
        .isCloseTo((above - below) / (2 * h), within(1e-6));
    assertThat(family.noise(0.7, TRIALS, DISPERSION)).isCloseTo(known.noise(), within(1e-12));
    assertThat(1 / evidence.reading().variance())
        .isCloseTo((2 * evidence.logDensity(1, 1) - above - below) / (h * h), within(1e-4));
    assertThat(known.onLink(h)).isCloseTo(h, within(1e-7));
    double later = family.predict(0.7 + h, 0, TRIALS, DISPERSION).mean();
    assertThat(family.lagSlope(known.mean(), TRIALS))
        .isCloseTo(
            (family.asLag(later, 0, TRIALS) - family.asLag(known.mean(), 0, TRIALS)) / h,
            within(1e-4));
    double inDispersion =
        (logDensity(family, 3, 0.7, DISPERSION * Math.exp(h))
                - logDensity(family, 3, 0.7, DISPERSION * Math.exp(-h)))
            / (2 * h);
    assertThat(evidence.dispersionScore())
        .isCloseTo(family.hasDispersion() ? inDispersion : 0, within(1e-6));
  }

  @ParameterizedTest
  @MethodSource("families")
  void aRowsDensityAndUpdateAgreeWithAFineGrid(ObservationModel family) {
    double total = 0;
    double first = 0;
    for (double eta = -5; eta < 7; eta += 1e-3) {
      double weight =
          1e-3
              * Math.exp(logDensity(family, 5, eta, DISPERSION) - (eta - 1) * (eta - 1) / 0.4)
              / Math.sqrt(0.4 * Math.PI);
      total += weight;
      first += weight * eta;
    }
    Evidence evidence = family.observe(5, 1, 0.2, TRIALS, DISPERSION);
    Likelihood likelihood = new Likelihood();
    evidence.addTo(likelihood);
    assertThat(evidence.logDensity(1, 1))
        .isCloseTo(Math.log(total), within(1e-3))
        .isCloseTo(likelihood.log(1), within(1e-12));
    assertThat(1 + 0.2 / (0.2 + evidence.reading().variance()) * (evidence.reading().value() - 1))
        .isCloseTo(first / total, within(0.01));
  }

  private static double logDensity(ObservationModel family, double y, double eta, double scale) {
    return family.observe(y, eta, 0, TRIALS, scale).logDensity(1, 1);
  }

  @ParameterizedTest
  @MethodSource("families")
  void itsPredictionHasTheMomentsAndQuantilesOfItsDraws(ObservationModel family) {
    RandomDataGenerator random = new RandomDataGenerator(1);
    for (double f : new double[] {-1, 2, 7}) {
      double[] draws =
          DoubleStream.generate(() -> draw(family, random.nextNormal(f, 0.2), random))
              .limit(20_000)
              .sorted()
              .toArray();
      double mean = Arrays.stream(draws).average().orElseThrow();
      Predictive predicted = family.predict(f, 0.04, TRIALS, DISPERSION);
      double deviation = Math.sqrt(predicted.variance());
      assertThat(mean).isCloseTo(predicted.mean(), within(0.03 * deviation));
      assertThat(
              Math.sqrt(
                  Arrays.stream(draws).map(y -> (y - mean) * (y - mean)).average().orElseThrow()))
          .isCloseTo(deviation, within(0.1 * deviation));
      double slack = 0.25 * deviation + (family.fault(0.5, TRIALS) == null ? 0 : 1);
      assertThat(predicted.quantile(0.025, -1.96)).isCloseTo(draws[500], within(slack));
      assertThat(predicted.quantile(0.975, 1.96)).isCloseTo(draws[19_500], within(slack));
    }
  }

  @ParameterizedTest
  @MethodSource("families")
  void aJumpIsTheOneAlertAndStorageChangesNothing(ObservationModel family) {
    Model model = model(yaml(family));
    List<String> records = records(family, 800, row -> row < 600 ? -0.5 : 1.5);
    List<SpecificRecord> results = Models.results(model, records);
    assertThat(Models.resultsThroughStorage(model, records).equals(results)).isTrue();
    assertThat(results)
        .filteredOn(Alert.class::isInstance)
        .map(Alert.class::cast)
        // Small counts take more than three rows to show that a wild one has begun a change.
        .filteredOn(alert -> !alert.getKind().equals("outlier") || alert.getStep() != 601)
        .singleElement()
        .satisfies(
            alert -> {
              assertThat(alert.getKind()).isEqualTo("coefficient-change");
              assertThat(alert.getStep()).isBetween(601L, 630L);
            });
    Estimate last = Models.last(Estimate.class, yaml(family), records);
    assertThat(Models.coefficient(last, "intercept").getValue()).isCloseTo(1.5, within(0.3));
    assertThat(Models.coefficient(last, "x").getValue()).isCloseTo(0.4, within(0.15));
  }

  @ParameterizedTest
  @MethodSource("families")
  void extremeStartsAndValuesStayFinite(ObservationModel family) {
    for (double y : new double[] {0, TRIALS, 1e40}) {
      List<String> records = new ArrayList<>(records(family, 60, row -> 1));
      IntStream.range(0, 40)
          .forEach(
              row ->
                  records.add(
                      row < 30 ? row : 70, "{'y': " + y + ", 'x': " + row % 3 + ", 'n': 12}"));
      Horizon last = Models.last(Forecast.class, yaml(family), records).getHorizons().get(0);
      assertThat(last.getLower()).isLessThanOrEqualTo(last.getUpper());
    }
  }

  @ParameterizedTest
  @MethodSource("families")
  void fitAndSmoothFindTheCoefficients(ObservationModel family, @TempDir Path folder)
      throws IOException {
    Path model =
        Files.writeString(
            folder.resolve("m.yaml"),
            "name: m\n" + yaml(family) + "\ncoefficients: {x: {dynamics: constant}}");
    Path data =
        Files.write(
            folder.resolve("d.jsonl"),
            records(family, 400, row -> 1 + Math.sin(row / 64.0)).stream()
                .map(row -> row.replace('\'', '"'))
                .toList());
    Model read = ModelKinds.MODEL_FILE.read(model);
    InMemorySeries series = RowCollector.allSeries(read);
    FileFeed.run(read, DataFile.of(read, data, true), series, result -> {});
    Fit fit = Fit.of(RowCollector.samples(series).get(0), Fit.Method.ML);
    assertThat(fit.report().getCoefficients().get(1).getValue()).isCloseTo(0.4, within(0.1));
    assertThat(Objects.requireNonNullElse(fit.report().getDispersion(), DISPERSION))
        .isCloseTo(DISPERSION, within(0.1));
    List<Estimate> path = new ArrayList<>();
    FixedIntervalSmoother.run(fit, path::add);
    Coefficient peak = path.get(100).getCoefficients().get(0);
    assertThat(peak.getStdError()).isLessThan(0.25);
    assertThat(peak.getValue()).isCloseTo(2, within(3 * peak.getStdError()));
    FittedModelFile.write(
        ModelKinds.MODEL_FILE, model, read, Map.of("all", fit.specification()), model);
    assertThat(ModelKinds.MODEL_FILE.read(model).perSeries().get("all").isGiven(read.formula()))
        .isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "family: poisson | {'y': -1} | y -1 is negative",
        "family: poisson | {'y': 1.5} | y 1.5 is not a whole number",
        "family: gamma | {'y': 0} | y 0 is not above zero",
        "family: binomial | {'y': 2} | y 2 is more than its 1 trial",
        "noise-weight: w | {'y': 2, 'w': -1} | w -1 is negative"
      })
  void aValueThatCannotBeIsRejectedByName(String keys, String record, String message) {
    assertThat(Models.last(Rejected.class, "formula: y ~ 1\n" + keys, List.of(record)).getMessage())
        .contains(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "y ~ 1; family: poisson; noise: 1 | no noise of its own",
        "y ~ 1; family: poisson; autocorrelation: auto | no noise of its own",
        "y ~ 1; family: poisson; dispersion: 1 | negative-binomial or gamma",
        "y ~ 1; family: poisson; noise-weight: w | offset",
        "log(y) ~ 1; family: gamma | taken as it is",
        "y ~ 1; trials: n | family: binomial",
        "y ~ 1; autocorrelation: 1 | between -1 and 1",
        "y ~ 1; autocorrelation: 0.5; noise-weight: w | cannot go with",
        "y ~ x:season(7) | cannot be joined",
        "y ~ season(7.5) | whole number of steps",
        "y ~ season(7); kind: panel; unit: u; time: {field: t} | effects: both"
      })
  void whatIsNotSupportedIsRefused(String keys, String message) {
    assertThatThrownBy(() -> model("formula: " + keys.replace("; ", "\n")))
        .hasMessageContaining(message);
  }

  private static String yaml(ObservationModel family) {
    return "formula: y ~ x\nforecast: {horizon: 2}\nfamily: "
        + family.name()
        + (family.hasTrials()
            ? "\ntrials: n"
            : family.hasNoiseVariance() ? "\nnoise-weight: n" : "");
  }

  private static List<String> records(
      ObservationModel family, int rows, IntToDoubleFunction level) {
    RandomDataGenerator random = new RandomDataGenerator(2);
    return IntStream.range(0, rows)
        .mapToObj(
            row -> {
              double x = random.nextGaussian();
              return "{'y': "
                  + draw(family, level.applyAsDouble(row) + 0.4 * x, random)
                  + ", 'x': "
                  + x
                  + ", 'n': 12}";
            })
        .toList();
  }
}
