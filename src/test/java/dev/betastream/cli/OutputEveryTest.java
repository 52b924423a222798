package dev.betastream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.betastream.Models;
import dev.betastream.records.Alert;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OutputEveryTest {
  private static final String TIMED = "time: {field: t, format: index, step: 1}\nformula: y ~ x1\n";
  private static final String THINNED = "\noutput: {every: 7}";

  @TempDir Path folder;

  @Test
  void everyAlertComesAndTheOtherResultsAreThoseOfEachSeventhStep() {
    Random random = new Random(1);
    List<String> records =
        IntStream.range(0, 400)
            .mapToObj(
                t ->
                    Models.record(
                        t, random.nextGaussian() + (t > 200 ? 20 : 0), random.nextGaussian()))
            .toList();
    List<SpecificRecord> expected =
        Models.results(Models.model(TIMED), records).stream()
            .filter(result -> result instanceof Alert || stepOf(result) % 7 == 0)
            .toList();
    assertThat(expected).anyMatch(result -> stepOf(result) % 7 != 0);
    assertThat(Models.resultsThroughStorage(Models.model(TIMED + THINNED), records))
        .isEqualTo(expected);
  }

  @Test
  void aStepThatAGapSkipsIsMadeUpForByTheNext() {
    List<String> records =
        IntStream.of(0, 3, 7, 9, 13, 13, 50).mapToObj(t -> Models.record(t, t, t % 4)).toList();
    assertThat(Models.results(Models.model(TIMED + THINNED), records))
        .map(OutputEveryTest::stepOf)
        .containsExactly(8L, 8L, 14L, 14L, 14L, 14L, 51L, 51L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gstar-regressors", "star-regressors"})
  void aNetworkGivesAllItsSitesAtThoseSteps(String name) throws IOException {
    Path source = Path.of("src/test/resources/cases", name);
    Files.copy(source.resolve("sites.csv"), folder.resolve("sites.csv"));
    String model = Files.readString(source.resolve("model.yaml"));
    Path data = source.resolve("data.csv");
    assertThat(replay(model + THINNED, data))
        .isNotEmpty()
        .isEqualTo(
            replay(model, data).stream()
                .filter(each -> each.get("step").asLong() % 7 == 0)
                .toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"--summary", "--last"})
  void aBacktestAndTheLastResultSeeEveryStep(String flag) throws IOException {
    String model =
        "name: m\nseries: shop\ntime: {field: day, step: 1d}\nformula: log(units) ~ log(price)";
    Path data = Path.of("docs/sales.csv");
    assertThat(replay(model + THINNED, data, flag))
        .isNotEmpty()
        .isEqualTo(replay(model, data, flag));
  }

  @Test
  void aPanelsFitAndACheckSeeEveryStep() throws IOException {
    String model = Files.readString(Path.of("examples/grunfeld/model.yaml"));
    Path whole = Files.writeString(folder.resolve("whole.yaml"), model);
    Path thinned =
        Files.writeString(folder.resolve("thinned.yaml"), model + "\noutput: {every: 50}");
    Path data = Path.of("examples/grunfeld/data.csv");
    assertThat(Invocation.of("fit", thinned, data).succeeded().out())
        .contains("capital")
        .isEqualTo(Invocation.of("fit", whole, data).out());
    assertThat(Invocation.of("check", thinned, data).out()).contains("in 1 series");
  }

  @Test
  void zeroIsRefused() {
    assertThatThrownBy(() -> Models.model(TIMED + "output: {every: 0}"))
        .hasMessageContaining("output.every");
  }

  private List<JsonNode> replay(String model, Path data, String... flags) throws IOException {
    Path file = Files.writeString(folder.resolve("model.yaml"), model);
    return Invocation.of(
            Stream.concat(Stream.of("replay", file, data, "--format", "json"), Stream.of(flags))
                .toArray())
        .succeeded()
        .records();
  }

  private static long stepOf(SpecificRecord result) {
    return (Long) result.get(result.getSchema().getField("step").pos());
  }
}
