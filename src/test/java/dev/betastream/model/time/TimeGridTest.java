package dev.betastream.model.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeGridTest {
  private static final List<String> ZONES =
      List.of(
          "UTC",
          "Europe/Berlin",
          "America/New_York",
          "Asia/Kolkata",
          "Asia/Kathmandu",
          "Australia/Lord_Howe",
          "America/Sao_Paulo",
          "America/St_Johns",
          "Asia/Jerusalem",
          "Africa/Cairo",
          "Europe/Istanbul",
          "America/Havana");
  private static final List<String> STEPS =
      List.of(
          "10s", "7m", "15m", "45m", "1h", "90m", "2h", "5h", "6h", "12h", "1d", "3d", "1w", "2w",
          "1mo", "3mo", "1y");

  @Test
  void everyInstantIsInExactlyOneStepAndStepsFollowEachOther() {
    Random random = new Random(1);
    for (int trial = 0; trial < 1500; trial++) {
      ZoneId zone = ZoneId.of(ZONES.get(random.nextInt(ZONES.size())));
      TimeSpan step = TimeSpan.parse(STEPS.get(random.nextInt(STEPS.size()))).orElseThrow();
      Long origin =
          random.nextBoolean() ? null : Long.valueOf(60_000L * random.nextInt(30_000_000));
      TimeGrid whole = TimeGrid.of(step, zone, origin);
      boolean skipsDays = step.dividesDay() && random.nextInt(12) == 0;
      Set<DayOfWeek> days =
          EnumSet.of(DayOfWeek.of(1 + random.nextInt(7)), DayOfWeek.SUNDAY, DayOfWeek.FRIDAY);
      TimeGrid grid = skipsDays ? new WorkingDayGrid(whole, step, zone, days) : whole;
      String what = step + " in " + zone + " from " + origin + (skipsDays ? " on " + days : "");
      if (origin != null) {
        assertThat(whole.timeOf(whole.slotOf(origin))).as(what).isEqualTo(origin);
      }
      long around = nearAChangeOfTheClock(zone, random);
      for (long slot = grid.slotContaining(around) - 8;
          slot < grid.slotContaining(around) + 8;
          slot++) {
        long start = grid.timeOf(slot);
        long end = grid.timeOf(slot + 1);
        assertThat(end).as(what).isGreaterThan(start);
        assertThat(grid.slotOf(start)).as(what).isEqualTo(slot);
        for (long time : new long[] {start, random.nextLong(start, end), end - 1}) {
          assertThat(grid.slotContaining(time)).as(what).isEqualTo(slot);
        }
        if (skipsDays) {
          assertThat(grid.covers(start, true)).as(what).isTrue();
          assertThat(
                  LongStream.range(grid.unbroken(slot) + 1, grid.unbroken(slot + 1))
                      .noneMatch(skipped -> grid.covers(whole.timeOf(skipped), true)))
              .as(what)
              .isTrue();
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "6h, Europe/Berlin, 2024-03-30T18:00, 18:00 00:00 06:00 12:00",
    "6h, America/New_York, 2024-11-02T18:00, 18:00 00:00 06:00 12:00",
    "1h, Europe/Berlin, 2024-10-27T01:00, 01:00 02:00 02:00 03:00",
    "1h, Europe/Berlin, 2024-03-31T00:00, 00:00 01:00 03:00 04:00",
    "1h, Asia/Kathmandu, 2024-03-31T00:00, 00:00 01:00 02:00 03:00",
    "1h, Australia/Lord_Howe, 2024-04-07T00:00, 00:00 01:00 02:00 03:00"
  })
  void stepsUnderADayFollowTheClock(String step, ZoneId zone, LocalDateTime first, String clock) {
    TimeGrid grid = TimeGrid.of(TimeSpan.parse(step).orElseThrow(), zone, null);
    long slot = grid.slotOf(first.atZone(zone).toInstant().toEpochMilli());
    assertThat(
            LongStream.range(slot, slot + 4)
                .mapToObj(
                    each ->
                        Instant.ofEpochMilli(grid.timeOf(each))
                            .atZone(zone)
                            .toLocalTime()
                            .toString()))
        .containsExactly(clock.split(" ", -1));
  }

  /** That is what lets a stored series carry on when its grid moves. */
  @ParameterizedTest
  @CsvSource({
    "1h, Asia/Kolkata, 2024-03-01T18:00",
    "6h, America/Chicago, 2024-01-01T06:00",
    "1w, UTC, 2024-01-07T00:00",
    "3mo, UTC, 2024-02-01T00:00",
    "1d, UTC, 2024-02-01T06:00"
  })
  void aRecordAtTheStartOfAStepKeepsTheNumberThatItHadWithNoOriginOrClock(
      String length, ZoneId zone, LocalDateTime origin) {
    TimeSpan step = TimeSpan.parse(length).orElseThrow();
    TimeGrid before = TimeGrid.of(step, ZoneOffset.UTC, null);
    long start = origin.atZone(zone).toInstant().toEpochMilli();
    TimeGrid moved = TimeGrid.of(step, zone, start);
    assertThat(moved.signature()).isEqualTo(before.signature());
    for (long slot = moved.slotOf(start); slot < moved.slotOf(start) + 20; slot++) {
      assertThat(before.slotOf(moved.timeOf(slot))).isEqualTo(slot);
    }
  }

  private static long nearAChangeOfTheClock(ZoneId zone, Random random) {
    Instant from = Instant.ofEpochSecond(random.nextLong(-300_000_000L, 2_500_000_000L));
    ZoneOffsetTransition change = zone.getRules().nextTransition(from);
    return (change == null ? from : change.getInstant()).toEpochMilli();
  }
}
