package dev.betastream.batch.diagnose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.betastream.GridSimulation;
import dev.betastream.batch.NetworkSample;
import dev.betastream.batch.fit.Fit;
import dev.betastream.batch.fit.NetworkFit;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.records.Diagnosis;
import dev.betastream.records.TestResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NetworkDiagnosticsTest {
  private static final Path DATA = Path.of("src/test/resources/data");
  private static final int RUNS = 400;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"3, 100", "3, 600", "10, 100", "10, 600"})
  void portmanteauTestsRejectAsOftenAsInTheThesis(int sites, int length) throws IOException {
    JsonNode design = new ObjectMapper().readTree(DATA.resolve("portmanteau-design.json").toFile());
    List<String> matrix =
        new ArrayList<>(
            List.of(
                IntStream.range(0, sites).mapToObj(i -> "s" + i).collect(Collectors.joining(","))));
    design
        .get("weights" + sites)
        .forEach(
            row ->
                matrix.add(
                    row.valueStream().map(JsonNode::asText).collect(Collectors.joining(","))));
    Files.write(folder.resolve("w.csv"), matrix);
    Model model =
        ModelKinds.MODEL_FILE.parse(
            "{name: m, kind: gstar, site: s, value: y, time: {field: t, format: index, step: 1},"
                + " intercept: false, weights: {matrix: w.csv}}",
            "m",
            folder,
            Map.of());
    NetworkStructure network = (NetworkStructure) model.structure();
    List<double[]> table =
        Files.readAllLines(DATA.resolve("portmanteau-levels.csv")).stream()
            .skip(1)
            .map(line -> Stream.of(line.split(",")).mapToDouble(Double::parseDouble).toArray())
            .filter(row -> row[0] == sites && row[3] == length)
            .toList();

    double[][] rates = new double[table.size()][2];
    Random random = new Random(sites + length);
    for (int run = 0; run < RUNS; run++) {
      double[][] values = new double[length + 50][sites];
      for (int t = 1; t < values.length; t++) {
        double[] last = values[t - 1];
        Arrays.setAll(
            values[t],
            i ->
                design.get("own").get(i).asDouble() * last[i]
                    + design.get("neighbours").get(i).asDouble()
                        * network.weights().mean(1, i, last)
                    + random.nextGaussian());
      }
      NetworkDiagnostics tests =
          new NetworkDiagnostics(
              new NetworkFit(
                  observed(model, Arrays.copyOfRange(values, 49, values.length)),
                  network,
                  Fit.Method.LS));
      Map<Integer, List<TestResult>> byLags = new HashMap<>();
      for (int cell = 0; cell < table.size(); cell++) {
        List<TestResult> both =
            byLags.computeIfAbsent(
                (int) table.get(cell)[1], lags -> tests.portmanteaus(network, lags));
        for (int test = 0; test < 2; test++) {
          rates[cell][test] +=
              100 * both.get(test).getPValue() < table.get(cell)[2] ? 1.0 / RUNS : 0;
        }
      }
    }
    assertThat(table).hasSize(36);
    for (int cell = 0; cell < table.size(); cell++) {
      for (int test = 0; test < 2; test++) {
        double published = table.get(cell)[4 + test] / 100;
        double pooled = (1000 * published + RUNS * rates[cell][test] + 1) / (1002 + RUNS);
        // The thesis has 1,000 runs; 288 comparisons call for nearly four standard errors.
        assertThat(rates[cell][test])
            .as(Arrays.toString(table.get(cell)))
            .isCloseTo(
                published, within(3.7 * Math.sqrt(pooled * (1 - pooled) * (0.001 + 1.0 / RUNS))));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"gstar", "star"})
  void singleLagTestsKeepTheirLevelWhenSitesAreCorrelated(String kind) throws IOException {
    Model model = GridSimulation.model(folder, 2, "kind: " + kind);
    int[] rejections = new int[2];
    for (int seed = 0; seed < 300; seed++) {
      List<TestResult> tests =
          diagnosis(model, GridSimulation.values(model, seed, 400, 0.4, 0.3, 0.5), 2).getTests();
      Arrays.setAll(
          rejections, lag -> rejections[lag] + (tests.get(2 + lag).getPValue() < 0.05 ? 1 : 0));
    }
    assertThat(Arrays.stream(rejections).boxed()).allMatch(count -> count >= 5 && count <= 28);
  }

  @Test
  void theCorrelationsAndTheSuggestionShowTheTrueOrder() throws IOException {
    Model model = GridSimulation.model(folder, 3, "");
    Diagnosis diagnosis = diagnosis(model, GridSimulation.values(model, 1, 3000, 0.4, 0.3, 0), 3);
    assertThat(diagnosis.getSuggestedOrder()).containsExactly(1);
    assertThat(diagnosis.getAutocorrelations().get(1).getPartial()).isCloseTo(0.3, within(0.03));
    assertThat(diagnosis.getAutocorrelations())
        .filteredOn(each -> each.getLag() > 1)
        .allMatch(each -> Math.abs(each.getPartial()) < 0.04);
    assertThat(diagnosis.getPartialAutoregression().get(0).get(0).get(1))
        .isCloseTo(0.15, within(0.05));
    assertThat(diagnosis.getPartialAutoregression().get(1).get(0))
        .allMatch(entry -> Math.abs(entry) < 0.07);
  }

  @Test
  void eachMethodIsLikelierThanTheLast() throws IOException {
    Model model = GridSimulation.model(folder, 2, "");
    NetworkSample data = observed(model, GridSimulation.values(model, 1, 200, 0.4, 0.3, 0.7));
    assertThat(
            Stream.of(Fit.Method.LS, Fit.Method.GLS, Fit.Method.ML)
                .map(
                    method ->
                        NetworkFit.of(model, (NetworkStructure) model.structure(), data, method)
                            .getLogLikelihood()))
        .isSorted()
        .doesNotHaveDuplicates();
  }

  private static Diagnosis diagnosis(Model model, double[][] values, int lags) {
    return NetworkDiagnostics.of(
        model, (NetworkStructure) model.structure(), observed(model, values), lags);
  }

  private static NetworkSample observed(Model model, double[][] values) {
    InMemorySeries allSeries = NetworkSample.allSeries(model, (NetworkStructure) model.structure());
    GridSimulation.feed(model, allSeries, values, result -> {});
    return allSeries.estimators(NetworkSample.class).get(0);
  }
}
