package dev.betastream.web;

import dev.betastream.records.Alert;
import dev.betastream.records.Rejected;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * The names of the series, the latest alerts and the rejections, in bounded memory. Thread-safe.
 */
final class SeriesCatalogue {
  private static final int MOST_SERIES = 250_000;
  private static final long MOST_CHARACTERS = 20_000_000;
  private static final int FEED = 100;
  private static final int EXAMPLES = 8;

  private final NavigableSet<String> names = new TreeSet<>();
  private final Map<String, Alerted> alerted = new HashMap<>();
  private final NavigableMap<AlertOrder, Alert> feed = new TreeMap<>();
  private final Map<String, Long> rejections = new TreeMap<>();
  private final Deque<Map<String, @Nullable Object>> examples = new ArrayDeque<>();
  private long characters;
  private long alerts;
  private boolean isFull;
  private boolean isBehind;

  /** Orders alerts by the time observed, where there is one, and then as they came. */
  private record AlertOrder(long time, long sequence) implements Comparable<AlertOrder> {
    @Override
    public int compareTo(AlertOrder other) {
      return time == other.time
          ? Long.compare(sequence, other.sequence)
          : Long.compare(time, other.time);
    }
  }

  private record Alerted(long count, AlertOrder latest) {}

  synchronized void see(String series) {
    if (names.size() < MOST_SERIES && characters < MOST_CHARACTERS) {
      characters += names.add(series) ? series.length() : 0;
    } else {
      isFull |= !names.contains(series);
    }
  }

  synchronized void take(@Nullable SpecificRecord result) {
    if (result instanceof Alert alert) {
      AlertOrder order =
          new AlertOrder(
              alert.getTime() != null
                  ? alert.getTime().toEpochMilli()
                  : Objects.requireNonNullElse(alert.getIndex(), 0L),
              alerts++);
      see(alert.getSeries());
      if (names.contains(alert.getSeries())) {
        alerted.merge(
            alert.getSeries(),
            new Alerted(1, order),
            (old, next) -> new Alerted(old.count() + 1, order));
      }
      feed.put(order, alert);
      if (feed.size() > FEED) {
        feed.pollFirstEntry();
      }
    } else if (result instanceof Rejected rejected) {
      rejections.merge(rejected.getReason(), 1L, Long::sum);
      examples.addFirst(
          Json.object(
              "series",
              rejected.getSeries(),
              "reason",
              rejected.getReason(),
              "message",
              rejected.getMessage()));
      if (examples.size() > EXAMPLES) {
        examples.removeLast();
      }
    }
  }

  synchronized void setBehind(boolean behind) {
    isBehind = behind;
  }

  /** The series whose names contain some text, those with the latest alerts first. */
  synchronized Map<String, @Nullable Object> series(String search, int most) {
    String wanted = search.toLowerCase(Locale.ROOT);
    Predicate<String> matches =
        name -> wanted.isEmpty() || name.toLowerCase(Locale.ROOT).contains(wanted);
    Stream<String> first =
        alerted.entrySet().stream()
            .filter(entry -> matches.test(entry.getKey()))
            .sorted(
                Comparator.comparing(
                        (Map.Entry<String, Alerted> entry) -> entry.getValue().latest())
                    .reversed())
            .map(Map.Entry::getKey);
    return Json.object(
        "total",
        names.size(),
        "matching",
        wanted.isEmpty() ? names.size() : names.stream().filter(matches).count(),
        "complete",
        !isBehind && !isFull,
        "series",
        Stream.concat(
                first,
                names.stream().filter(name -> !alerted.containsKey(name) && matches.test(name)))
            .limit(most)
            .map(
                name ->
                    Json.object(
                        "name",
                        name,
                        "alerts",
                        alerted.containsKey(name) ? alerted.get(name).count() : 0))
            .toList());
  }

  synchronized Map<String, @Nullable Object> events() {
    return Json.object(
        "alertCount",
        alerts,
        "alerts",
        List.copyOf(feed.descendingMap().values()),
        "rejections",
        new TreeMap<>(rejections),
        "rejected",
        List.copyOf(examples));
  }
}
