package dev.betastream.io.text;

import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.format.SignStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalField;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A Java pattern in {@code time.format}. It is strict, so that 31 April is refused. */
final class TimePattern {
  /** Quoted text, or the letters of a year or a week. */
  private static final Pattern YEARS = Pattern.compile("'[^']*'|y+|u+|Y+|w+");

  private final String format;
  private final DateTimeFormatter formatter;

  /** Two-digit years run from 1969 to 2068, and weeks are ISO's. */
  TimePattern(String format) {
    this.format = format;
    DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
    Matcher run = YEARS.matcher(format);
    int done = 0;
    boolean hasWeeks = run.results().anyMatch(found -> found.group().startsWith("w"));
    for (run.reset(); run.find(); ) {
      char letter = run.group().charAt(0);
      int width = run.group().length();
      if (letter == '\'' || (!hasWeeks && (width != 2 || letter == 'Y'))) {
        continue;
      }
      builder.appendPattern(format.substring(done, run.start()));
      done = run.end();
      TemporalField year = hasWeeks ? IsoFields.WEEK_BASED_YEAR : ChronoField.YEAR;
      if (letter == 'w') {
        builder.appendValue(
            IsoFields.WEEK_OF_WEEK_BASED_YEAR, Math.min(width, 2), 2, SignStyle.NOT_NEGATIVE);
      } else if (width == 2) {
        builder.appendValueReduced(year, 2, 2, DateSpelling.FIRST_YEAR);
      } else {
        builder.appendValue(year, 4);
      }
    }
    builder.appendPattern(format.substring(done));
    if (hasWeeks && !format.replaceAll("'[^']*'", "").contains("d")) {
      builder.parseDefaulting(ChronoField.DAY_OF_WEEK, 1);
    }
    // Strictness wants an era beside yyyy.
    formatter =
        builder
            .parseDefaulting(ChronoField.ERA, 1)
            .toFormatter(Locale.ENGLISH)
            .withResolverStyle(ResolverStyle.STRICT);
  }

  /** Throws an {@link IllegalArgumentException} unless it can give a date. */
  void check() {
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

  WrittenTime parse(String text) {
    try {
      TemporalAccessor parsed = resolved(text);
      LocalTime clock = parsed.query(TemporalQueries.localTime());
      return new WrittenTime(
          date(parsed).atTime(clock == null ? LocalTime.MIDNIGHT : clock),
          parsed.query(TemporalQueries.zone()));
    } catch (DateTimeException e) {
      throw new DateTimeException("is not a time of the form " + format, e);
    }
  }

  /** Only the lenient styles take 24:00, and they must not be let change the day of the month. */
  private TemporalAccessor resolved(String text) {
    try {
      return formatter.parse(text);
    } catch (DateTimeException strict) {
      TemporalAccessor written = formatter.parseUnresolved(text, new ParsePosition(0));
      if (written == null
          || !written.isSupported(ChronoField.HOUR_OF_DAY)
          || written.getLong(ChronoField.HOUR_OF_DAY) != 24) {
        throw strict;
      }
      TemporalAccessor parsed = formatter.withResolverStyle(ResolverStyle.SMART).parse(text);
      if (written.isSupported(ChronoField.DAY_OF_MONTH)
          && date(parsed).minusDays(1).getDayOfMonth()
              != written.getLong(ChronoField.DAY_OF_MONTH)) {
        throw strict;
      }
      return parsed;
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
}
