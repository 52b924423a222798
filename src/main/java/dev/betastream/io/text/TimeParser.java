package dev.betastream.io.text;

import static java.util.Objects.requireNonNull;

import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.time.Timeline;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads times in a model's format, as epoch milliseconds or an index. A fault is a {@link
 * DateTimeException} whose message follows the value in a sentence. One parser serves one thread.
 */
public final class TimeParser {
  private static final Set<String> NAMED_FORMATS =
      Set.of("auto", "year", "index", "epoch-s", "epoch-ms");

  private static final Pattern ISO =
      Pattern.compile(
          "(\\d{4})[-/](\\d\\d?)(?:[-/](\\d\\d?)(?:[T"
              + " ](\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?(?:["
              + " \u202F]?(?<half>[AaPp])\\.?[Mm]\\.?)?)?"
              + " ?(?<zone>Z|(?:UTC|GMT)?[-+]\\d\\d(?::?\\d\\d)?|UTC|GMT)?(?:\\[[\\w/+-]+])?)?");
  private static final Pattern QUARTER = Pattern.compile("(\\d{4})[- ]?[Qq]([1-4])");
  private static final Pattern BASIC_DATE = Pattern.compile("(?:19|20)\\d{6}");

  /** Bare numbers below this (March 1973 in seconds) are likelier years or row numbers. */
  private static final double FIRST_EPOCH_SECONDS = 1e8;

  /** As seconds this is the year 5138, and as milliseconds 1973. */
  private static final double FIRST_EPOCH_MILLIS = 1e11;

  private static final long EARLIEST = Instant.parse("0001-01-01T00:00:00Z").toEpochMilli();
  private static final long LATEST = Instant.parse("9999-12-31T23:59:59Z").toEpochMilli();
  private static final long LARGEST_INDEX = (1L << 53) - 1;

  private final Timeline time;
  private final @Nullable DateTimeFormatter pattern;

  // Many series report at one time, so most rows repeat the time before them.
  private @Nullable Object lastValue;
  private long lastTime;

  public TimeParser(Timeline time) {
    this.time = time;
    pattern = NAMED_FORMATS.contains(time.format()) ? null : compile(time.format());
  }

  /** Throws an {@link IllegalArgumentException} unless the format can give a date. */
  public static void checkFormat(String format) {
    if (NAMED_FORMATS.contains(format)) {
      return;
    }
    DateTimeFormatter formatter = compile(format);
    ZonedDateTime sample = ZonedDateTime.of(2021, 11, 23, 17, 45, 0, 0, ZoneOffset.UTC);
    try {
      TemporalAccessor parsed = formatter.parse(formatter.format(sample));
      date(parsed);
      if (parsed.isSupported(ChronoField.HOUR_OF_AMPM)
          && !parsed.isSupported(ChronoField.HOUR_OF_DAY)) {
        throw new IllegalArgumentException("hh needs an a for AM or PM; HH is the hour of the day");
      }
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          "it gives no date (yyyy is the year, MM the month and dd the day)", e);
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

  public long parse(Object value) {
    if (!value.equals(lastValue)) {
      lastTime =
          time.hasInstants() ? inRange(instant(value)) : whole(value.toString(), LARGEST_INDEX);
      lastValue = value;
    }
    return lastTime;
  }

  private long instant(Object value) {
    if (value instanceof Instant instant) {
      return instant.getEpochSecond() > LATEST || instant.getEpochSecond() < EARLIEST
          ? Long.MAX_VALUE
          : instant.toEpochMilli();
    }
    if (value instanceof LocalDateTime local) {
      return instant(local.atZone(time.zone()).toInstant());
    }
    if (value instanceof LocalDate date) {
      return instant(date.atStartOfDay());
    }
    String text = value.toString();
    return switch (time.format()) {
      case "auto" -> auto(text);
      case "year" -> year(text);
      case "epoch-s" -> epoch(text, 1000);
      case "epoch-ms" -> epoch(text, 1);
      default -> patterned(text, requireNonNull(pattern));
    };
  }

  private long auto(String written) {
    boolean isStandard =
        ISO.matcher(written).matches() || !Double.isNaN(DecimalParser.parse(written));
    String text = isStandard ? written : WrittenDates.asIso(written);
    Matcher iso = ISO.matcher(text);
    Matcher quarter = QUARTER.matcher(text);
    try {
      if (iso.matches()) {
        return iso(iso);
      }
      if (quarter.matches()) {
        return instant(LocalDate.of(group(quarter, 1, 0), 3 * group(quarter, 2, 0) - 2, 1));
      }
      if (BASIC_DATE.matcher(text).matches()) {
        return instant(LocalDate.parse(text, DateTimeFormatter.BASIC_ISO_DATE));
      }
    } catch (DateTimeException e) {
      throw new DateTimeException("is not a date or time that exists", e);
    }
    double size = Math.abs(DecimalParser.parse(text));
    if (Double.isNaN(size)) {
      throw new DateTimeException(
          "is not an ISO date or time; give its pattern in time.format, such as dd/MM/yyyy");
    }
    if (size < FIRST_EPOCH_SECONDS) {
      throw new DateTimeException(
          "could be a year, an index or seconds; set time.format to year, index or epoch-s");
    }
    return epoch(text, size < FIRST_EPOCH_MILLIS ? 1000 : 1);
  }

  private long iso(Matcher parts) {
    String fraction = parts.group(7) == null ? "0" : (parts.group(7) + "00000000").substring(0, 9);
    int hour = group(parts, 4, 0);
    String half = parts.group("half");
    if (half != null) {
      hour =
          ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
              + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    LocalDateTime local =
        LocalDateTime.of(
            group(parts, 1, 0),
            group(parts, 2, 0),
            group(parts, 3, 1),
            hour,
            group(parts, 5, 0),
            group(parts, 6, 0),
            Integer.parseInt(fraction));
    return instant(
        local
            .atZone(parts.group("zone") == null ? time.zone() : ZoneId.of(parts.group("zone")))
            .toInstant());
  }

  private long year(String text) {
    return instant(LocalDate.of((int) whole(text, 9999), 1, 1));
  }

  private long patterned(String text, DateTimeFormatter formatter) {
    try {
      TemporalAccessor parsed = formatter.parse(text);
      LocalTime clock = parsed.query(TemporalQueries.localTime());
      ZoneId zone = parsed.query(TemporalQueries.zone());
      LocalDateTime local = date(parsed).atTime(clock == null ? LocalTime.MIDNIGHT : clock);
      return instant(local.atZone(zone == null ? time.zone() : zone).toInstant());
    } catch (DateTimeException e) {
      throw new DateTimeException("is not a time of the form " + time.format(), e);
    }
  }

  /** The date, or the first day of the month, quarter or year when that is all there is. */
  private static LocalDate date(TemporalAccessor parsed) {
    LocalDate date = parsed.query(TemporalQueries.localDate());
    if (date != null) {
      return date;
    }
    if (parsed.isSupported(ChronoField.DAY_OF_MONTH)
        || parsed.isSupported(ChronoField.DAY_OF_YEAR)) {
      throw new DateTimeException("has a day but no whole date");
    }
    long month = 1;
    if (parsed.isSupported(ChronoField.MONTH_OF_YEAR)) {
      month = parsed.getLong(ChronoField.MONTH_OF_YEAR);
    } else if (parsed.isSupported(IsoFields.QUARTER_OF_YEAR)) {
      month = 3 * parsed.getLong(IsoFields.QUARTER_OF_YEAR) - 2;
    }
    return LocalDate.of(parsed.get(ChronoField.YEAR), (int) month, 1);
  }

  private static long epoch(String text, int millisPerUnit) {
    double value = DecimalParser.parse(text);
    if (Double.isNaN(value)) {
      throw new DateTimeException("is not a number");
    }
    return Math.round(value * millisPerUnit);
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

  private static int group(Matcher parts, int group, int fallback) {
    return parts.group(group) == null ? fallback : Integer.parseInt(parts.group(group));
  }

  /** Strict, so that 31 April is refused; strictness wants an era beside yyyy. */
  private static DateTimeFormatter compile(String format) {
    return new DateTimeFormatterBuilder()
        .parseCaseInsensitive()
        .appendPattern(format)
        .parseDefaulting(ChronoField.ERA, 1)
        .toFormatter(Locale.ENGLISH)
        .withResolverStyle(ResolverStyle.STRICT);
  }
}
