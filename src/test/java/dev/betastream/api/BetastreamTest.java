package dev.betastream.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import dev.betastream.records.Rejected;
import example.Embedding;
import example.Joining;
import example.RoundTrip;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BetastreamTest {
  private static final Path MODEL = Path.of("examples/road-casualties/model.yaml");

  @TempDir Path folder;

  @Test
  void theProcessorInAUsersTopologyGivesWhatAStepperGives() throws IOException {
    List<String> rows =
        Files.readAllLines(Path.of("examples/road-casualties/data.csv")).stream().skip(1).toList();
    Stepper stepper = Betastream.load(MODEL).stepper();
    List<String> expected =
        rows.stream()
            .flatMap(row -> stepper.step(fields(row)).stream())
            .filter(Alert.class::isInstance)
            .map(result -> ((Alert) result).getMessage())
            .toList();

    StreamsBuilder builder = new StreamsBuilder();
    Embedding.alerts(
            builder.stream("sales", Consumed.with(Serdes.String(), Serdes.String()))
                .mapValues(BetastreamTest::fields),
            MODEL)
        .to("pages", Produced.with(Serdes.String(), Serdes.String()));
    Properties settings = new Properties();
    settings.put(StreamsConfig.STATE_DIR_CONFIG, folder.toString());
    try (TopologyTestDriver driver = new TopologyTestDriver(builder.build(), settings)) {
      driver
          .createInputTopic("sales", new StringSerializer(), new StringSerializer())
          .pipeValueList(rows);
      assertThat(
              driver
                  .createOutputTopic(
                      "pages", Serdes.String().deserializer(), Serdes.String().deserializer())
                  .readValuesToList())
          .isNotEmpty()
          .isEqualTo(expected);
    }
  }

  @Test
  void aTableCanBeJoinedUpstream(@TempDir Path folder) throws IOException {
    Path model =
        Files.writeString(
            folder.resolve("model.yaml"), "{name: m, series: $key, formula: units ~ 0 + price}");
    StreamsBuilder builder = new StreamsBuilder();
    List<Double> slopes = new ArrayList<>();
    Joining.results(
            builder.stream("sales", Consumed.with(Serdes.String(), Serdes.Integer()))
                .mapValues(units -> Map.of("units", units)),
            builder.table("prices", Consumed.with(Serdes.String(), Serdes.Double())),
            model)
        .filter((shop, result) -> result instanceof Estimate)
        .foreach(
            (shop, result) -> slopes.add(((Estimate) result).getCoefficients().get(0).getValue()));
    Properties settings = new Properties();
    settings.put(StreamsConfig.STATE_DIR_CONFIG, folder.resolve("state").toString());
    try (TopologyTestDriver driver = new TopologyTestDriver(builder.build(), settings)) {
      var sales =
          driver.createInputTopic("sales", new StringSerializer(), Serdes.Integer().serializer());
      sales.pipeInput("north", 7);
      driver
          .createInputTopic("prices", new StringSerializer(), Serdes.Double().serializer())
          .pipeInput("north", 4.0);
      sales.pipeInput("north", 8);
    }
    assertThat(slopes).containsExactly(null, 2.0);
  }

  @Test
  void faultsComeAsRejectionsOrPlainExceptions() {
    Stepper stepper =
        Betastream.parse("{name: m, formula: y ~ 1, time: {field: t, grace: 1d}}").stepper();
    assertThat(stepper.step(Map.of("t", Instant.EPOCH)))
        .singleElement()
        .isInstanceOf(Rejected.class);
    assertThat(stepper.step(Map.of("t", Instant.EPOCH, "y", new BigDecimal("1.5")))).isEmpty();
    assertThat(((Estimate) stepper.release().get(0)).getObserved()).isEqualTo(1.5);
    assertThatThrownBy(() -> Betastream.parse("nme: m"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("name");
  }

  /** Avro's trust is for a whole JVM, so the writer and the reader each get a fresh one. */
  @Test
  void aProgramWritesAnEstimateToBytesAndAnotherReadsIt() throws Exception {
    Path file = folder.resolve("estimate.avro");
    List<String> printed = new ArrayList<>();
    for (String role : List.of("write", "read")) {
      Process process =
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-cp",
                  System.getProperty("java.class.path"),
                  RoundTrip.class.getName(),
                  role,
                  file.toString())
              .redirectErrorStream(true)
              .start();
      printed.add(new String(process.getInputStream().readAllBytes(), UTF_8));
      assertThat(process.waitFor()).as(printed.toString()).isZero();
    }
    assertThat(printed.get(1)).contains("\"observed\": 3.5").isEqualTo(printed.get(0));
  }

  private static Map<String, ?> fields(String row) {
    String[] cells = row.split(",", -1);
    return Map.of("month", cells[0], "seat", cells[1], "casualties", Integer.valueOf(cells[2]));
  }
}
