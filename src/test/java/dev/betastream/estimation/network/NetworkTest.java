package dev.betastream.estimation.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.GridSimulation;
import dev.betastream.Models;
import dev.betastream.batch.NetworkSample;
import dev.betastream.batch.fit.Fit;
import dev.betastream.batch.fit.NetworkFit;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.kalman.Vectors;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.records.Alert;
import dev.betastream.records.Forecast;
import dev.betastream.records.Horizon;
import dev.betastream.records.NeighbourCovariance;
import dev.betastream.records.Rejected;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NetworkTest {
  private static final String LEAST_SQUARES =
      "outliers: use\nafter-change: keep\ncoefficients: {default: {dynamics: constant}}\n";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"gstar, 3, 3000", "star, 3, 3000", "gstar, 15, 500"})
  void intervalsCoverWhatTheyPromiseAtOneAndFiveSteps(String kind, int side, int steps)
      throws IOException {
    Model model =
        GridSimulation.model(
            folder,
            side,
            "kind: " + kind + "\nforecast: {horizon: 5}\noutput: {covariance: false}");
    double[][] values = GridSimulation.values(model, 1, steps, 0.3, 0.5, side > 10 ? 0.1 : 0.5);
    double[] counts = new double[6];
    GridSimulation.run(
        model,
        values,
        Forecast.class,
        forecast -> {
          int step = (int) forecast.getStep() - 1;
          for (int h = 1; h <= 5 && step > 100 && step + 5 < steps; h++) {
            Horizon entry = forecast.getHorizons().get(h - 1);
            double value = values[step + h][Integer.parseInt(forecast.getSite())];
            counts[0] += 0.2;
            counts[h] += entry.getLower() < value && value < entry.getUpper() ? 1 : 0;
          }
        });
    assertThat(counts[1] / counts[0]).isBetween(0.93, 0.97);
    assertThat(counts[5] / counts[0]).isBetween(0.93, 0.97);
  }

  @Test
  void theCovarianceAcrossSitesIsThatOfTheErrors() throws IOException {
    Model model = GridSimulation.model(folder, 2, LEAST_SQUARES + "forecast: {horizon: 2}");
    List<Forecast> all =
        GridSimulation.results(
            model, GridSimulation.values(model, 1, 4000, 0.5, 0.3, 0.6), Forecast.class);
    Forecast first = all.get(all.size() - 4);
    assertThat(first.getHorizons().get(0).getSiteCovariance().get(3)).isCloseTo(0.6, within(0.08));
    // Σ + A Σ A', for the site's own row (0.5, 0.15, 0.15, 0) of A.
    assertThat(first.getHorizons().get(1).getVariance())
        .isCloseTo(1 + 0.6 * 0.64 + 0.4 * 0.295, within(0.12));
    assertThat(first.getHorizons().get(1).getSiteCovariance().get(0))
        .isEqualTo(first.getCovariance().get(1).get(1));
    assertThat(first.getSpectralRadius()).isCloseTo(0.8, within(0.03));
  }

  @Test
  void aLargeNetworkGivesTheCovarianceWithEachNeighbour() throws IOException {
    Model model = GridSimulation.model(folder, 15, LEAST_SQUARES + "alerts: false");
    List<Horizon> last = new ArrayList<>();
    GridSimulation.run(
        model,
        GridSimulation.values(model, 1, 400, 0.3, 0.3, 0.4),
        Forecast.class,
        forecast -> {
          if (forecast.getStep() == 400) {
            last.add(forecast.getHorizons().get(0));
          }
        });
    assertThat(last.get(0).getSiteCovariance()).isNull();
    assertThat(last.get(0).getNeighbourCovariance())
        .extracting(NeighbourCovariance::getSite)
        .containsExactlyInAnyOrder("1", "15");
    assertThat(last)
        .flatExtracting(Horizon::getNeighbourCovariance)
        .allSatisfy(each -> assertThat(each.getCovariance()).isCloseTo(0.4, within(0.22)));
    assertThat(last.get(0).getNeighbourCovariance().get(0).getCovariance())
        .isCloseTo(
            last.get(1).getNeighbourCovariance().stream()
                .filter(each -> each.getSite().equals("0"))
                .findFirst()
                .orElseThrow()
                .getCovariance(),
            within(1e-12));
  }

  @Test
  void theIteratedRadiusIsNearTheExactOne() throws IOException {
    Model model = GridSimulation.model(folder, 9, LEAST_SQUARES);
    double[][] values = GridSimulation.values(model, 1, 200, -0.3, 0.5, 0);
    List<Forecast> forecasts = GridSimulation.results(model, values, Forecast.class);
    NetworkStructure network = (NetworkStructure) model.structure();
    InMemorySeries allSeries = NetworkSample.allSeries(model, network);
    GridSimulation.feed(model, allSeries, values, result -> {});
    assertThat(forecasts.get(forecasts.size() - 1).getSpectralRadius())
        .isCloseTo(
            NetworkFit.of(
                    model, network, allSeries.estimators(NetworkSample.class).get(0), Fit.Method.LS)
                .getSpectralRadius(),
            within(0.01));
  }

  @Test
  void aSiteThatIsMissingOrDeadStallsNoOther() throws IOException {
    Model model = GridSimulation.model(folder, 3, "");
    double[][] values = GridSimulation.values(model, 1, 300, 0.4, 0.3, 0);
    for (int t = 0; t < 300; t++) {
      values[t][4] = Double.NaN;
      values[t][t % 9] = t % 2 == 0 ? Double.NaN : values[t][t % 9];
    }
    List<Forecast> last =
        GridSimulation.results(model, values, Forecast.class).subList(299 * 9, 300 * 9);
    assertThat(last)
        .filteredOn(forecast -> forecast.getHorizons().get(0).getVariance() == null)
        .extracting(Forecast::getSite)
        .containsExactly("4");
  }

  @ParameterizedTest
  @ValueSource(strings = {"kind: gstar\norder: [2, 1]", "kind: star"})
  void storingEverythingAfterEachRecordChangesNoBit(String keys) throws IOException {
    Model model = GridSimulation.model(folder, 3, keys + "\nforecast: {horizon: 2}");
    Random random = new Random(1);
    List<String> records = new ArrayList<>();
    for (int t = 0; t < 120; t += random.nextInt(20) == 0 ? 4 : 1) {
      for (int site = 0; site < 10; site++) {
        records.add(
            "{'t': %d, 's': %d, 'y': %s}"
                .formatted(
                    t,
                    random.nextInt(12) == 0 ? random.nextInt(11) : site % 9,
                    random.nextGaussian()));
      }
    }
    List<SpecificRecord> results = Models.results(model, records);
    assertThat(Models.resultsThroughStorage(model, records)).isEqualTo(results);
    assertThat(
            results.stream()
                .filter(Rejected.class::isInstance)
                .map(each -> ((Rejected) each).getMessage()))
        .anyMatch(message -> message.equals("s '10' is not among the sites in the weights"))
        .anyMatch(message -> message.matches("s 0 has a record for t \\d+ already"));
  }

  @Test
  void networkAlertsFireOncePerEpisodeAndNotOnASoundNetwork() throws IOException {
    Model model = GridSimulation.model(folder, 3, "");
    assertThat(networkAlerts(model, GridSimulation.values(model, 1, 3000, 0.4, 0.5, 0.7)))
        .isEmpty();
    assertThat(networkAlerts(model, GridSimulation.values(model, 1, 250, 0.6, 0.43, 0.3)))
        .filteredOn(kind -> kind.equals("unstable"))
        .hasSize(1);

    double[][] deeper = GridSimulation.values(model, 1, 1000, 0, 0, 0.3);
    for (int t = 3; t < deeper.length; t++) {
      Vectors.addMultiple(deeper[t], 0.4, deeper[t - 3]);
    }
    assertThat(networkAlerts(model, deeper)).containsExactly("misfit");
  }

  @Test
  void aSitesChangeIsToldWithItsName() throws IOException {
    Model model = GridSimulation.model(folder, 3, "");
    double[][] values = GridSimulation.values(model, 1, 330, 0.3, 0.2, 0);
    IntStream.range(300, 330).forEach(t -> values[t][7] += 8);
    assertThat(GridSimulation.results(model, values, Alert.class))
        .anyMatch(
            alert ->
                alert.getKind().equals("coefficient-change")
                    && "7".equals(alert.getSite())
                    && alert.getMessage().startsWith("7: "));
  }

  private static List<String> networkAlerts(Model model, double[][] values) {
    return GridSimulation.results(model, values, Alert.class).stream()
        .filter(alert -> alert.getSite() == null)
        .map(Alert::getKind)
        .toList();
  }
}
