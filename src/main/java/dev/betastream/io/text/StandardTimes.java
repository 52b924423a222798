package dev.betastream.io.text;

import dev.betastream.model.text.DecimalParser;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The dates and times that need no pattern, since they can be read in only one way. */
final class StandardTimes {
  private static final Pattern ISO =
      Pattern.compile(
          "(\\d{4})[-/](\\d\\d?)(?:[-/](\\d\\d?)"
              + "(?:[T ](\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?"
              + "(?:[ \u202F]?(?<half>[AaPp])\\.?[Mm]\\.?)?)?"
              + " ?(?<zone>Z|(?:UTC|GMT)?[-+]\\d\\d(?::?\\d\\d)?|UTC|GMT)?(?:\\[[\\w/+-]+])?)?");
  private static final Pattern QUARTER = Pattern.compile("(\\d{4})[- ]?[Qq]([1-4])");
  private static final Pattern WEEK = Pattern.compile("(\\d{4})[- ]?[Ww](\\d\\d?)(?:-?([1-7]))?");
  private static final Pattern COMPACT =
      Pattern.compile("((?:19|20)\\d\\d)(\\d\\d)(\\d\\d)(?:[T _]?(\\d\\d)(\\d\\d)(\\d\\d)?)?");

  private StandardTimes() {}

  /** Null if the text is none of them. */
  static @Nullable WrittenTime parse(String text) {
    Matcher compact = COMPACT.matcher(text);
    boolean isCompact = compact.matches();
    try {
      if (isCompact) {
        return new WrittenTime(local(compact, group(compact, 4, 0), 0), null);
      }
      if (!Double.isNaN(DecimalParser.parse(text))) {
        return null;
      }
      WrittenTime standard = iso(text);
      return standard != null ? standard : iso(WrittenDates.asIso(text));
    } catch (DateTimeException e) {
      throw new DateTimeException(
          "is not a date or time that exists"
              + (isCompact && text.length() > 8
                  ? "; for a count from 1970, set time.format to epoch-ms or epoch-us"
                  : ""),
          e);
    }
  }

  private static @Nullable WrittenTime iso(String text) {
    Matcher iso = ISO.matcher(text);
    if (iso.matches()) {
      return dateAndTime(iso);
    }
    Matcher quarter = QUARTER.matcher(text);
    if (quarter.matches()) {
      return WrittenTime.of(LocalDate.of(group(quarter, 1, 0), 3 * group(quarter, 2, 0) - 2, 1));
    }
    Matcher week = WEEK.matcher(text);
    return week.matches()
        ? WrittenTime.of(
            LocalDate.parse(
                String.format(
                    Locale.ROOT,
                    "%s-W%02d-%d",
                    week.group(1),
                    group(week, 2, 0),
                    group(week, 3, 1)),
                DateTimeFormatter.ISO_WEEK_DATE))
        : null;
  }

  private static WrittenTime dateAndTime(Matcher parts) {
    String fraction = parts.group(7) == null ? "0" : (parts.group(7) + "00000000").substring(0, 9);
    int hour = group(parts, 4, 0);
    String half = parts.group("half");
    if (half != null) {
      hour =
          ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
              + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    return new WrittenTime(
        local(parts, hour, Integer.parseInt(fraction)),
        parts.group("zone") == null ? null : ZoneId.of(parts.group("zone")));
  }

  /** 24:00 is the midnight that ends a day. */
  private static LocalDateTime local(Matcher parts, int hour, int nanos) {
    LocalDate date = LocalDate.of(group(parts, 1, 0), group(parts, 2, 0), group(parts, 3, 1));
    int minute = group(parts, 5, 0);
    int second = group(parts, 6, 0);
    return hour == 24 && minute + second + nanos == 0
        ? date.plusDays(1).atStartOfDay()
        : date.atTime(hour, minute, second, nanos);
  }

  private static int group(Matcher parts, int group, int fallback) {
    return parts.group(group) == null ? fallback : Integer.parseInt(parts.group(group));
  }
}
