package dev.betastream.io.modelfile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.betastream.Models;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.SpatialWeights;
import dev.betastream.records.Estimate;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WeightSettingsTest {
  @TempDir Path folder;

  @BeforeEach
  void writeFiles() throws IOException {
    Files.writeString(folder.resolve("line.csv"), "site,x,y\na,0,0\nb,0,0\nc,1,0\nd,3,0\n");
    Files.writeString(
        folder.resolve("grid.csv"), "Site;X;Y\na;0;0\nb;0,5;0\nc;0;2\nd;0,5;2\ne;1;0\n");
    Files.writeString(
        folder.resolve("edges.csv"), "from,to,weight\na,b,1\nc,a,3\nc,d,1\nalone,,\n");
    Files.writeString(folder.resolve("matrix.csv"), ",a,b,c\nc,1,1,0\na,0,2,6\nb,0,0,0\n");
    Files.writeString(folder.resolve("twice.csv"), "site,lat,lon\na,1,1\na,2,2\n");
    Files.writeString(folder.resolve("swapped.csv"), "site,lat,lon\na,120,1\nb,2,2\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sites: line.csv | 1 | b 0.571 c 0.286 d 0.143",
        "sites: line.csv, power: 2, bands: [1, 5] | 1 | b 0.800 c 0.200",
        "sites: line.csv, scheme: uniform, bands: [1, 5] | 2 | d 1.00",
        "sites: line.csv, scheme: exponential, scale: 1 | 1 | b 0.705 c 0.259 d 0.0351",
        "sites: line.csv, scheme: nearest, k: 2 | 1 | b 0.500 c 0.500",
        "sites: line.csv, scheme: nearest, k: 2 | 2 | d 1.00",
        "sites: grid.csv, scheme: rook | 1 | b 0.500 c 0.500",
        "sites: grid.csv, scheme: rook | 2 | d 0.500 e 0.500",
        "sites: grid.csv, scheme: bishop | 1 | d 1.00",
        "sites: grid.csv, scheme: queen | 2 | e 1.00",
        "edges: edges.csv | 1 | b 0.250 c 0.750",
        "edges: edges.csv | 2 | d 1.00",
        "edges: edges.csv, directed: true | 1 | b 1.00",
        "matrix: [matrix.csv] | 1 | b 0.250 c 0.750"
      })
  void theFirstSiteHasTheseNeighbours(String settings, int order, String expected) {
    SpatialWeights weights = ((NetworkStructure) model(settings, order).structure()).weights();
    SpatialWeights.Neighbours near = weights.of(order, 0);
    assertThat(
            IntStream.range(0, near.sites.length)
                .mapToObj(
                    i -> "%s %.3g".formatted(weights.sites().get(near.sites[i]), near.weights[i]))
                .collect(Collectors.joining(" ")))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "sites: line.csv | 2 | give an entry in bands for each order",
        "sites: line.csv, bands: [5, 1] | 1 | further out",
        "sites: line.csv, bands: [5, 9] | 2 | no site has a neighbour of order 2",
        "sites: line.csv, scheme: rook, power: 2 | 1 | does not go with these weights",
        "sites: line.csv, scheme: exponential | 1 | scale: this must be given",
        "sites: line.csv, edges: edges.csv | 1 | line 5: 'alone' is not among the sites",
        "sites: twice.csv | 1 | line 3: 'a' is listed twice",
        "sites: swapped.csv | 1 | must be degrees",
        "sites: absent.csv | 1 | does not exist"
      })
  void faultsAreNamed(String settings, int order, String message) {
    assertThatThrownBy(() -> model(settings, order)).hasMessageContaining(message);
  }

  @Test
  void aColumnWithoutEdgesIsAnIslandAndAHoleIsFilledByItsPrediction() {
    Random random = new Random(1);
    List<String> records =
        IntStream.range(0, 60)
            .mapToObj(
                t ->
                    "{'a': %s, 'b': %s, 'c': %s, 'd': %s, 'far': %s, 'note': 'text'}"
                        .formatted(
                            random.nextGaussian(),
                            t == 58 ? null : random.nextGaussian(),
                            random.nextGaussian(),
                            random.nextGaussian(),
                            random.nextGaussian()))
            .toList();
    Map<String, Estimate> last = new HashMap<>();
    Models.results(model("edges: edges.csv", 1), records).stream()
        .filter(Estimate.class::isInstance)
        .map(Estimate.class::cast)
        .forEach(each -> last.put(each.getSite(), each));
    assertThat(last).containsOnlyKeys("a", "b", "c", "d", "alone", "far");
    assertThat(last.get("far").getCoefficients())
        .extracting(each -> each.getValue() == null)
        .containsExactly(false, false, true);
    assertThat(last.get("a").getPredicted()).isNotNull();
  }

  private Model model(String weights, int order) {
    return ModelKinds.MODEL_FILE.parse(
        "{name: m, kind: gstar, order: [" + order + "], weights: {" + weights + "}}",
        "m",
        folder,
        Map.of());
  }
}
