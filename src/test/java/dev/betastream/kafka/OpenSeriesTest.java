package dev.betastream.kafka;

import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;

import dev.betastream.engine.Engine;
import dev.betastream.engine.ResultKind;
import dev.betastream.records.Estimate;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenSeriesTest {
  private final OpenSeries open = new OpenSeries();
  private final LoadedSeries series =
      new LoadedSeries(new Engine(model("formula: y ~ 1"), Set.of()).start("a"));

  @AfterEach
  void giveTheRoomBack() {
    open.dropUntouchedSince(Long.MAX_VALUE);
  }

  @Test
  void aSeriesThatWasTakenAndNotSavedIsNotGivenOutAgain() {
    open.keep(series, 100);
    assertThat(open.take("a")).isSameAs(series);
    open.keep(series, 100);
    assertThat(open.take("a")).isSameAs(series);
    assertThat(open.take("a")).isNull();
  }

  @Test
  void aSeriesThatOutgrowsTheRoomIsLetGo() {
    open.keep(series, 100);
    open.keep(open.take("a"), Integer.MAX_VALUE);
    assertThat(open.take("a")).isNull();
  }

  @Test
  void aQuietSeriesIsLetGo() {
    series.touched = 1_000_000;
    open.keep(series, 100);
    open.dropUntouchedSince(970_000);
    assertThat(series.weight).isPositive();
    open.dropUntouchedSince(1_040_000);
    assertThat(open.take("a")).isNull();
  }

  @Test
  void seriesThatFindNoRoomGiveTheSameResultsAndAreForgottenAllTheSame(@TempDir Path folder)
      throws IOException {
    List<SpecificRecord> withRoom = estimates(folder.resolve("open"));
    Engine engine = new Engine(model("formula: y ~ 1"), Set.of());
    for (int bytes = 1 << 30, count = 0; bytes > 0; ) {
      bytes =
          open.keep(new LoadedSeries(engine.start("filler" + count++)), bytes) ? bytes : bytes / 2;
    }
    assertThat(open.keep(series, 1)).isFalse();
    assertThat(estimates(folder.resolve("copied"))).hasSize(601).isEqualTo(withRoom);
    assertThat(((Estimate) withRoom.get(600)).getStep()).isOne();
  }

  /** Three series, and one of them again once it has been forgotten. */
  private static List<SpecificRecord> estimates(Path folder) throws IOException {
    Random random = new Random(1);
    try (Bench bench = new Bench(model("series: s\nformula: y ~ 1\nforget-after: 10s"), folder)) {
      bench.send(
          IntStream.range(0, 600)
              .mapToObj(row -> "{'s': %d, 'y': %s}".formatted(row % 3, random.nextGaussian()))
              .toList());
      IntStream.range(0, 20)
          .forEach(second -> bench.driver.advanceWallClockTime(Duration.ofSeconds(1)));
      bench.send(List.of("{'s': 0, 'y': 1}"));
      return bench.read(ResultKind.ESTIMATES);
    }
  }
}
