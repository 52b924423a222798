package dev.betastream.io.datafile;

import static java.util.Objects.requireNonNull;

import dev.betastream.io.text.DateSpelling;
import dev.betastream.io.text.TimeParser;
import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.time.EvenGrid;
import dev.betastream.model.time.TimeGrid;
import dev.betastream.model.time.TimeSpan;
import dev.betastream.model.time.TimeText;
import dev.betastream.model.time.Timeline;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A column that could be a file's time.
 *
 * @param times by row; null where it has none
 * @param remark what the user should check, or nothing
 */
public record TimeGuess(String field, String format, List<@Nullable Long> times, String remark) {
  private static final long DAY = 86_400_000;
  private static final Pattern COUNTER =
      Pattern.compile("(?i)t|.*(time|step|index|period|day|week|month|quarter|date|year)s?");

  public static Optional<TimeGuess> of(String name, List<String> cells) {
    DateSpelling spelling = new DateSpelling();
    cells.forEach(spelling::notice);
    boolean named =
        COUNTER.matcher(name).matches()
            || name.toLowerCase(Locale.ROOT).matches("ts|.*(stamp|epoch|_at)");
    boolean numeric = cells.stream().anyMatch(cell -> !Double.isNaN(DecimalParser.parse(cell)));
    if (numeric && !named) {
      return Optional.empty();
    }
    Optional<String> doubtful =
        cells.stream().filter(cell -> spelling.standard(cell) == null).findFirst();
    if (doubtful.isPresent()) {
      String cell = doubtful.get();
      String mark = cell.replaceFirst("^\\d+(.).*", "$1");
      String rest =
          mark
              + (cell.matches("\\d+.\\d+.\\d{4}.*") ? "yyyy" : "yy")
              + (cell.contains(":") ? " H:mm[:ss]" : "");
      return Stream.of("d" + mark + "M" + rest, "M" + mark + "d" + rest)
          .flatMap(
              format ->
                  parsed(
                      name,
                      format,
                      cells,
                      "CHECK: the dates do not tell whether the day or the month comes first")
                      .stream())
          .min(Comparator.comparingLong(TimeGuess::usualGap));
    }
    Optional<TimeGuess> auto =
        parsed(
            name,
            "auto",
            cells.stream().map(cell -> requireNonNull(spelling.standard(cell))).toList(),
            "");
    if (auto.isPresent() && !areAll(cells, "(19|20)\\d\\d[01]\\d[0-3]\\d[0-2]\\d")) {
      return auto;
    }
    return numeric
        ? counted(name, cells)
        : parsed(name, "MMM-yy", cells, "CHECK: the number after the month is taken to be a year");
  }

  /** A column of numbers that are no epoch times. */
  private static Optional<TimeGuess> counted(String name, List<String> cells) {
    String word = name.toLowerCase(Locale.ROOT);
    if (areAll(cells, "[12]\\d{3}") && word.contains("year")) {
      return parsed(name, "year", cells, "");
    }
    if (areAll(cells, "(19|20)\\d\\d(0[1-9]|1[0-2])")) {
      return parsed(name, "yyyyMM", cells, "");
    }
    if (areAll(cells, "\\d{10}")) {
      return parsed(name, "yyyyMMddHH", cells, "").or(() -> parsed(name, "auto", cells, ""));
    }
    return areAll(cells, "[345]\\d{4}([.,]\\d+)?") && word.matches(".*(date|day|time).*")
        ? parsed(name, "excel", cells, "CHECK: the numbers are taken to be a spreadsheet's dates")
        : parsed(name, "index", cells, "");
  }

  private static boolean areAll(List<String> cells, String pattern) {
    return cells.stream().allMatch(Pattern.compile("(" + pattern + ")?").asMatchPredicate());
  }

  /** When a step begins, if all the times are off the usual steps by the same amount. */
  public @Nullable String origin() {
    String step = step();
    long[] sorted = sorted();
    if (step == null) {
      return null;
    }
    Optional<TimeSpan> span = TimeSpan.parse(step);
    LongFunction<TimeGrid> from =
        origin ->
            span.map(length -> TimeGrid.of(length, ZoneOffset.UTC, origin))
                .orElseGet(() -> EvenGrid.of(usualGap(), origin));
    TimeGrid usual =
        span.map(length -> TimeGrid.of(length, ZoneOffset.UTC, null))
            .orElseGet(() -> from.apply(0));
    TimeGrid own = from.apply(sorted[0]);
    boolean isShifted =
        usual.timeOf(usual.slotOf(sorted[0])) != sorted[0]
            && Arrays.stream(sorted).allMatch(time -> own.timeOf(own.slotOf(time)) == time);
    return isShifted ? TimeText.of(Timeline.reading(format, ZoneOffset.UTC), sorted[0]) : null;
  }

  /**
   * The days of the week that have times, if three weeks show that the others never do; or else
   * all.
   */
  public Set<DayOfWeek> days() {
    Set<DayOfWeek> all = EnumSet.allOf(DayOfWeek.class);
    long[] sorted = sorted();
    if (!TimeSpan.parse(Objects.toString(step(), "")).filter(TimeSpan::dividesDay).isPresent()) {
      return all;
    }
    Map<DayOfWeek, Long> counts =
        Arrays.stream(sorted)
            .mapToObj(time -> LocalDate.ofInstant(Instant.ofEpochMilli(time), ZoneOffset.UTC))
            .distinct()
            .collect(Collectors.groupingBy(LocalDate::getDayOfWeek, Collectors.counting()));
    return Collections.min(counts.values()) >= 3 ? counts.keySet() : all;
  }

  /** The commonest gap between times, as a model file writes it; null if they are irregular. */
  public @Nullable String step() {
    long gap = usualGap();
    long[] gaps = gaps();
    if (gap == 0) {
      return null;
    }
    if (!format.equals("index") && gap >= 28 * DAY) {
      long months = Math.round((double) gap / (30.44 * DAY));
      boolean monthly =
          Arrays.stream(gaps)
              .allMatch(
                  each ->
                      Math.abs(Math.IEEEremainder((double) each, months * 30.44 * DAY))
                          < 3.5 * DAY);
      if (monthly) {
        return months % 12 == 0 ? months / 12 + "y" : months + "mo";
      }
    }
    if (Arrays.stream(gaps).anyMatch(each -> each % gap != 0)) {
      return null;
    }
    return format.equals("index")
        ? Long.toString(gap)
        : Stream.of("w", "d", "h", "m", "s", "ms")
            .flatMap(unit -> TimeSpan.parse("1" + unit).stream())
            .filter(unit -> gap % unit.millis() == 0)
            .findFirst()
            .map(unit -> new TimeSpan(gap / unit.millis(), unit.unit()).toString())
            .orElse(null);
  }

  private long usualGap() {
    return Arrays.stream(gaps())
        .boxed()
        .collect(Collectors.groupingBy(gap -> gap, TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(0L);
  }

  private long[] sorted() {
    return times.stream()
        .filter(Objects::nonNull)
        .mapToLong(Long::longValue)
        .distinct()
        .sorted()
        .toArray();
  }

  private long[] gaps() {
    long[] sorted = sorted();
    return IntStream.range(1, sorted.length).mapToLong(i -> sorted[i] - sorted[i - 1]).toArray();
  }

  private static Optional<TimeGuess> parsed(
      String name, String format, List<String> cells, String remark) {
    TimeParser parser = new TimeParser(Timeline.reading(format, ZoneOffset.UTC));
    List<@Nullable Long> times = new ArrayList<>();
    int faults = 0;
    for (String cell : cells) {
      try {
        times.add(parser.parse(cell));
      } catch (DateTimeException e) {
        times.add(null);
        if (++faults > cells.size() / 10) {
          return Optional.empty();
        }
      }
    }
    return Optional.of(new TimeGuess(name, format, times, remark));
  }
}
