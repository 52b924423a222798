package dev.betastream.streams;

import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;

import dev.betastream.engine.Kind;
import dev.betastream.engine.Shape;
import dev.betastream.format.ModelFile;
import dev.betastream.model.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every release must run on from the stores in src/test/resources/state, which are never changed
 * once released. A new folder's store is written by a run with -Dfixtures.
 */
class StoredStateTest {
  private static final Path FIXTURES = Path.of("src/test/resources/state");

  @TempDir Path folder;

  static List<Path> fixtures() throws IOException {
    try (Stream<Path> folders = Files.list(FIXTURES)) {
      return folders.filter(Files::isDirectory).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void aStoredStateRunsOnLikeOneThatNeverStopped(Path fixture) throws IOException {
    Model model = ModelFile.read(fixture.resolve("model.yaml"));
    List<String> records = records();
    int cut = 301;
    Path dump = fixture.resolve("store.tsv");
    Map<Kind, List<SpecificRecord>> expected = new EnumMap<>(Kind.class);
    try (Bench steady = new Bench(model, folder.resolve("steady"))) {
      steady.send(records.subList(0, cut));
      if (System.getProperty("fixtures") != null && !Files.exists(dump)) {
        Files.write(
            dump,
            steady.stored().entrySet().stream()
                .map(
                    entry ->
                        entry.getKey()
                            + "\t"
                            + Base64.getEncoder().encodeToString(entry.getValue()))
                .toList());
      }
      for (Kind kind : Kind.values()) {
        steady.read(kind);
      }
      steady.send(records.subList(cut, records.size()));
      for (Kind kind : Kind.values()) {
        expected.put(kind, steady.read(kind));
      }
    }
    assertThat(expected.get(Kind.ESTIMATES)).isNotEmpty();
    try (Bench restored = new Bench(model, folder.resolve("restored"))) {
      Files.readAllLines(dump).stream()
          .map(line -> line.split("\t", 2))
          .forEach(entry -> restored.store().put(entry[0], Base64.getDecoder().decode(entry[1])));
      Shape.requireSame(restored.store().get("m"), model);
      restored.send(records.subList(cut, records.size()));
      for (Kind kind : Kind.values()) {
        assertThat(restored.read(kind)).isEqualTo(expected.get(kind));
      }
    }
  }

  @Test
  void theTopologyKeepsTheNamesThatStateIsFoundBy() throws IOException {
    try (Bench bench = new Bench(model("formula: y ~ 1"), folder)) {
      Path file = FIXTURES.resolve("topology.txt");
      String description =
          bench.topology.describe().toString().replaceAll(" \\(extractor class.*", "");
      if (System.getProperty("fixtures") != null && !Files.exists(file)) {
        Files.writeString(file, description);
      }
      assertThat(description).isEqualToIgnoringWhitespace(Files.readString(file));
    }
  }

  /** Four sites or units for 120 steps, with a shift late on. */
  private static List<String> records() {
    Random random = new Random(1);
    List<String> records = new ArrayList<>();
    for (int row = 0; row < 480; row++) {
      double x = random.nextGaussian();
      records.add(
          "{'t': %d, 'm': '%s', 'x': %.4f, 'y': %.4f}"
              .formatted(
                  row / 4,
                  "abcd".charAt(row % 4),
                  x,
                  x + row % 4 + random.nextGaussian() + (row > 400 ? 9 : 0)));
    }
    return records;
  }
}
