package dev.betastream.streams;

import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;

import dev.betastream.engine.Engine;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class OpenSeriesTest {
  private final OpenSeries open = new OpenSeries();
  private final StoredSeries series =
      new StoredSeries(new Engine(model("formula: y ~ 1"), Set.of()).start("a"));

  @AfterEach
  void giveTheRoomBack() {
    open.dropAll();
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
    open.dropIdle(1_030_000);
    assertThat(series.weight).isPositive();
    open.dropIdle(1_100_000);
    assertThat(open.take("a")).isNull();
  }
}
