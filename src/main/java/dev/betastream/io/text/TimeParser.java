package dev.betastream.io.text;

import static java.util.Objects.requireNonNull;

import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.time.Timeline;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads times in a model's format, as epoch milliseconds or an index. A fault is a {@link
 * DateTimeException} whose message follows the value in a sentence. One parser serves one thread.
 */
public final class TimeParser {
  public static final List<String> NAMED_FORMATS =
      List.of(
          "auto",
          "year",
          "index",
          "epoch-s",
          "epoch-ms",
          "epoch-us",
          "epoch-ns",
          "epoch-days",
          "excel");

  /** Bare numbers below this (March 1973 in seconds) are likelier years or row numbers. */
  private static final double FIRST_EPOCH_SECONDS = 1e8;

  /** A spreadsheet's day zero, from March 1900 on. It counts a 29 February in that year. */
  private static final LocalDateTime SERIAL_ZERO = LocalDate.of(1899, 12, 30).atStartOfDay();

  private static final long EARLIEST = Instant.parse("0001-01-01T00:00:00Z").toEpochMilli();
  private static final long LATEST = Instant.parse("9999-12-31T23:59:59Z").toEpochMilli();
  private static final long LARGEST_INDEX = (1L << 53) - 1;
  private static final long MOST_DAYS = 4_000_000;

  private final Timeline time;
  private final @Nullable TimePattern pattern;

  // Many series report at one time, so most rows repeat the time before them.
  private @Nullable Object lastValue;
  private long lastTime;
  private long repeatsAfter;

  public TimeParser(Timeline time) {
    this.time = time;
    pattern = NAMED_FORMATS.contains(time.format()) ? null : new TimePattern(time.format());
  }

  /** Throws an {@link IllegalArgumentException} unless the format can give a date. */
  public static void checkFormat(String format) {
    if (!NAMED_FORMATS.contains(format)) {
      new TimePattern(format).check();
    }
  }

  /** The slot of a time in a formula or flag, which may be in ISO form whatever the data's is. */
  public long slotOf(String text) {
    try {
      return time.slotOf(parse(text));
    } catch (DateTimeException e) {
      if (!time.hasInstants()) {
        throw e;
      }
      return time.slotOf(text.matches("\\d{4}") ? year(text) : inRange(auto(text)));
    }
  }

  /**
   * The same for the end of a period, where a date without a time of day stands for the whole day.
   */
  public long lastSlotOf(String text) {
    long slot = slotOf(text);
    if (!time.hasInstants() || text.contains(":") || text.matches("\\d{9,}")) {
      return slot;
    }
    long start = new TimeParser(Timeline.reading(time.format(), time.zone())).slotOf(text);
    long next =
        Instant.ofEpochMilli(start).atZone(time.zone()).plusDays(1).toInstant().toEpochMilli();
    long last = time.slotOf(next);
    return Math.max(slot, time.timeOf(last) >= next ? last - 1 : last);
  }

  /** A local time that comes twice is the earlier instant. */
  public long parse(Object value) {
    if (!value.equals(lastValue)) {
      lastValue = null;
      repeatsAfter = 0;
      lastTime =
          time.hasInstants() ? inRange(instant(value)) : whole(value.toString(), LARGEST_INDEX);
      lastValue = value;
    }
    return lastTime;
  }

  /**
   * The milliseconds after which the time just parsed comes again as the clocks go back, or zero.
   */
  public long repeatsAfter() {
    return repeatsAfter;
  }

  private long instant(Object value) {
    if (value instanceof Instant instant) {
      return instant.getEpochSecond() > LATEST || instant.getEpochSecond() < EARLIEST
          ? Long.MAX_VALUE
          : instant.toEpochMilli();
    }
    if (value instanceof LocalDateTime local) {
      return instant(new WrittenTime(local, null));
    }
    if (value instanceof LocalDate date) {
      return instant(date.atStartOfDay());
    }
    if (value instanceof WrittenTime written) {
      ZonedDateTime earlier =
          written.local().atZone(written.zone() == null ? time.zone() : written.zone());
      repeatsAfter = Duration.between(earlier, earlier.withLaterOffsetAtOverlap()).toMillis();
      return instant(earlier.toInstant());
    }
    String text = value.toString();
    return switch (time.format()) {
      case "auto" -> auto(text);
      case "year" -> year(text);
      case "epoch-s" -> Math.round(number(text) * 1000);
      case "epoch-ms" -> Math.round(number(text));
      case "epoch-us" -> fine(text, 1000);
      case "epoch-ns" -> fine(text, 1_000_000);
      case "epoch-days" -> instant(LocalDate.ofEpochDay(whole(text, MOST_DAYS)));
      case "excel" -> serial(text);
      default -> instant(requireNonNull(pattern).parse(text));
    };
  }

  /**
   * Each unit of epoch time serves from 1973 to the year 5138, where the next one's 1973 begins.
   */
  private long auto(String text) {
    WrittenTime written = StandardTimes.parse(text);
    if (written != null) {
      return instant(written);
    }
    double number = DecimalParser.parse(text);
    double size = Math.abs(number) / FIRST_EPOCH_SECONDS;
    if (Double.isNaN(size)) {
      throw new DateTimeException(
          "is not an ISO date or time; give its pattern in time.format, such as dd/MM/yyyy");
    }
    if (size < 1) {
      throw new DateTimeException(
          "could be a year, an index, seconds or a spreadsheet's date; set time.format to year,"
              + " index, epoch-s, epoch-days or excel");
    }
    return size < 1e6
        ? Math.round(size < 1e3 ? number * 1000 : number)
        : fine(text, size < 1e9 ? 1000 : 1_000_000);
  }

  private long year(String text) {
    return instant(LocalDate.of((int) whole(text, 9999), 1, 1));
  }

  /**
   * A time of day is a rounded fraction, so it is taken to the nearest second unless steps are
   * finer.
   */
  private long serial(String text) {
    double days = number(text.replace(',', '.'));
    if (days < 1 || days > MOST_DAYS) {
      throw new DateTimeException("is not a spreadsheet's date");
    }
    long unit = time.step() != null && time.step().millis() % 1000 != 0 ? 1 : 1000;
    double units =
        (days < 60 ? days + 1 : days) * (double) Duration.ofDays(1).toMillis() / (double) unit;
    return instant(SERIAL_ZERO.plus(Duration.ofMillis(Math.round(units) * unit)));
  }

  /**
   * Rounded down, so that the last instant of a day stays in it; a double lacks the digits for
   * that.
   */
  private static long fine(String text, long perMilli) {
    try {
      return Math.floorDiv(Long.parseLong(text), perMilli);
    } catch (NumberFormatException e) {
      return Math.round(number(text) / (double) perMilli);
    }
  }

  private static double number(String text) {
    double value = DecimalParser.parse(text);
    if (Double.isNaN(value)) {
      throw new DateTimeException("is not a number");
    }
    return value;
  }

  private static long whole(String text, long largest) {
    double value = DecimalParser.parse(text);
    if (value != Math.rint(value) || Math.abs(value) > (double) largest) {
      throw new DateTimeException("is not a whole number of at most " + largest);
    }
    return (long) value;
  }

  private static long inRange(long millis) {
    if (millis < EARLIEST || millis > LATEST) {
      throw new DateTimeException("lies outside the years 1 to 9999");
    }
    return millis;
  }
}
