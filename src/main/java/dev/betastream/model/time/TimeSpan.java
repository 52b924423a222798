package dev.betastream.model.time;

import dev.betastream.model.limits.Limits;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A length of time as the user wrote it, such as {@code 250ms} or {@code 3mo}. */
public record TimeSpan(long amount, Unit unit) {
  private static final Pattern TEXT = Pattern.compile("(\\d{1,9}) ?([a-z]+)");
  private static final long DAY_MILLIS = 86_400_000;

  /** Months and years have the mean length that the Gregorian calendar gives them. */
  public enum Unit {
    MILLISECOND("ms", 1),
    SECOND("s", 1000),
    MINUTE("m", 60_000),
    HOUR("h", 3_600_000),
    DAY("d", DAY_MILLIS),
    WEEK("w", 7 * DAY_MILLIS),
    MONTH("mo", 2_629_746_000L),
    YEAR("y", 31_556_952_000L);

    private final String suffix;
    private final long millis;

    Unit(String suffix, long millis) {
      this.suffix = suffix;
      this.millis = millis;
    }
  }

  public static Optional<TimeSpan> parse(String text) {
    Matcher parts = TEXT.matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    }
    long amount = Long.parseLong(parts.group(1));
    return Arrays.stream(Unit.values())
        .filter(unit -> unit.suffix.equals(parts.group(2)))
        .filter(unit -> amount <= 10_000 * Unit.YEAR.millis / unit.millis)
        .findFirst()
        .map(unit -> new TimeSpan(amount, unit));
  }

  /** In the largest of days, hours, minutes and seconds of which it has two. */
  public static String roughly(long millis) {
    Unit unit =
        Stream.of(Unit.DAY, Unit.HOUR, Unit.MINUTE)
            .filter(each -> millis >= 2 * each.millis)
            .findFirst()
            .orElse(Unit.SECOND);
    return new TimeSpan(Math.round((double) millis / (double) unit.millis), unit).toString();
  }

  public long millis() {
    return amount * unit.millis;
  }

  /** The time this long after another. Days and months are those of the zone's calendar. */
  public long after(long time, ZoneId zone) {
    if (months() == 0 && days() == 0) {
      return time + millis();
    }
    return Instant.ofEpochMilli(time)
        .atZone(zone)
        .plusMonths(months())
        .plusDays(days())
        .toInstant()
        .toEpochMilli();
  }

  /** Whether a day is a whole number of these. */
  public boolean dividesDay() {
    return DAY_MILLIS % millis() == 0;
  }

  /** Whether it is written in days or weeks, and so is by the clock as a period. */
  public boolean followsClock() {
    return unit == Unit.DAY || unit == Unit.WEEK;
  }

  /** The number of calendar months, or zero when this is counted in something else. */
  public long months() {
    return unit == Unit.YEAR ? 12 * amount : unit == Unit.MONTH ? amount : 0;
  }

  /** The number of days, or zero when this is not a whole number of them. */
  public long days() {
    return months() == 0 && millis() % DAY_MILLIS == 0 ? millis() / DAY_MILLIS : 0;
  }

  @Override
  public String toString() {
    return amount + unit.suffix;
  }

  /**
   * The periods, in steps, of the cycles that data with this step often have: a day, a week or a
   * year.
   */
  public List<Integer> usualPeriods() {

    long day = Duration.ofDays(1).toMillis();
    LongStream lengths =
        months() > 0
            ? LongStream.of(new TimeSpan(1, TimeSpan.Unit.YEAR).millis())
            : LongStream.of(day, 7 * day);
    return lengths
        .filter(length -> length % millis() == 0)
        .map(length -> length / millis())
        .filter(steps -> steps > 1 && steps <= Limits.SEASON)
        .mapToObj(steps -> (int) steps)
        .toList();
  }
}
