package dev.betastream.kafka.topology;

import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.betastream.Models;
import dev.betastream.engine.Engine;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.state.ByteStore;
import dev.betastream.state.StateException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Format 2, and the way to it from the format 1 fixtures. */
class StoredFormatTest {
  private static final String MODEL =
      "formula: y ~ 1\ntime: {field: t, format: index, step: 1, grace: 1}";

  /** Where a main value's first part begins: after the format and the fingerprint. */
  private static final int FIRST_PART = 9;

  @TempDir Path folder;

  static List<StateFixture> fixtures() throws IOException {
    return StateFixture.all();
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void aSeriesIsInFormat2OnceItHasBeenTouched(StateFixture fixture) throws IOException {
    try (Bench bench = new Bench(fixture.model(), folder)) {
      fixture.store().forEach(bench.store()::put);
      bench.send(fixture.after());

      assertThat(bench.stored().entrySet())
          .filteredOn(entry -> entry.getKey().startsWith("s"))
          .isNotEmpty()
          .allSatisfy(
              entry ->
                  assertThat(entry.getValue()[0]).as("2 as a zigzag varint").isEqualTo((byte) 4));
      // A unit's name is written once, so it stays as it was. The latest results are in Avro.
      assertThat(bench.stored().entrySet())
          .filteredOn(entry -> entry.getKey().matches("p3:all[^iEF].*"))
          .allSatisfy(entry -> assertThat(entry.getValue()).startsWith(0xFF, 0xFF, 0, 4));
    }
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void damageToEitherFormatIsRefusedInPlainWordsOrRead(StateFixture fixture) throws IOException {
    Engine engine = ModelKinds.engine(fixture.model(), Set.of());
    Random random = new Random(1);
    int refused = 0;
    for (Map.Entry<String, byte[]> entry : fixture.store().entrySet()) {
      if (!entry.getKey().startsWith("s")) {
        continue;
      }
      String name = entry.getKey().substring(1);
      ByteStore sides = Models.sideStoreOn(new HashMap<>());
      byte[] upgraded =
          Models.save(engine, engine.restore(name, engine.read(name, entry.getValue()), sides));
      for (int attempt = 0; attempt < 400; attempt++) {
        byte[] whole = attempt % 2 == 0 ? entry.getValue() : upgraded;
        byte[] damaged =
            Arrays.copyOf(whole, attempt % 4 < 2 ? whole.length : 1 + random.nextInt(whole.length));
        damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
        Throwable thrown =
            catchThrowable(() -> engine.restore(name, engine.read(name, damaged), sides));
        if (thrown != null) {
          assertThat(thrown)
              .isInstanceOf(StateException.class)
              .hasMessageStartingWith("the stored state of series '" + name + "' ");
          refused++;
        }
      }
    }
    assertThat(refused).isGreaterThan(100);
  }

  @ParameterizedTest
  @CsvSource({
    "sall, 0, 3, 'has format 3, and this release reads formats 1 to 2'",
    "sall, " + FIRST_PART + ", 63, 'has a part, number 63, that this release does not know'",
    "sall, " + (FIRST_PART + 1) + ", 9, has version 9 of the part 'order'",
    "p3:allw1:0, 3, 3, has format 3",
    "p3:allw1:0, 5, 9, has version 9 of the part 'waiting record'"
  })
  void whatANewerReleaseWroteIsRefusedAndKept(String key, int place, int number, String message) {
    try (Bench bench = new Bench(model(MODEL), folder.resolve("first"));
        Bench older = new Bench(model(MODEL), folder.resolve("second"))) {
      bench.send(List.of("{'t': 1, 'y': 1}"));
      Map<String, byte[]> newer = bench.stored();
      newer.get(key)[place] = (byte) (2 * number);
      newer.forEach((each, value) -> older.store().put(each, value.clone()));

      assertThatThrownBy(() -> older.send(List.of("{'t': 2, 'y': 1}")))
          .rootCause()
          .hasMessageContaining(message)
          .hasMessageEndingWith("run the release that wrote it");
      assertThat(older.stored()).containsAllEntriesOf(newer);
    }
  }

  @Test
  void aSeriesInFormat1IsForgottenByTheTimeOfItsLastRecord() throws IOException {
    StateFixture fixture = new StateFixture(StateFixture.ROOT.resolve("1-textbook"));
    Model forgetful =
        model(
            Files.readString(fixture.folder().resolve("model.yaml"))
                .replace("name: stored", "forget-after: 1h"));
    try (Bench bench = new Bench(forgetful, folder)) {
      fixture.store().forEach(bench.store()::put);
      bench.driver.advanceWallClockTime(Duration.ofMinutes(50));
      assertThat(bench.stored()).hasSize(5);
      IntStream.range(0, 4).forEach(i -> bench.driver.advanceWallClockTime(Duration.ofMinutes(7)));
      assertThat(bench.stored()).containsOnlyKeys("m");
    }
  }
}
