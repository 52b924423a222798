package dev.betastream.web;

import dev.betastream.engine.ResultKind;
import dev.betastream.io.wire.ResultCodec;
import dev.betastream.io.wire.SchemaRegistry;
import dev.betastream.kafka.Cluster;
import dev.betastream.kafka.TopicScanner;
import dev.betastream.model.Model;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * Reads the result topics when asked, and at no other time. So it shows only what is committed, has
 * its history after a restart, answers alike on every instance, and costs nothing while nobody
 * looks.
 */
final class TopicResultSource implements ResultSource, AutoCloseable {
  /** The catalogue is made of at most this many of each partition's last records. */
  private static final long WINDOW = 2_000_000;

  private static final long STRETCH = 50_000;
  private static final long CATALOGUE_NANOS = Duration.ofSeconds(1).toNanos();
  private static final long HISTORY_NANOS = Duration.ofSeconds(4).toNanos();

  /** The numbers that one tail, and all of them together, may hold. */
  private static final long TAIL_NUMBERS = 300_000;

  private static final long ALL_NUMBERS = 1_000_000;

  private final Model model;
  private final Cluster cluster;
  private final @Nullable SchemaRegistry registry;
  private final SeriesCatalogue catalogue = new SeriesCatalogue();
  private final Map<ResultKind, TopicScanner> scanners = new EnumMap<>(ResultKind.class);
  private final Map<List<Object>, Long> catalogued = new HashMap<>();
  private final Map<Query, Tail> tails = new LinkedHashMap<>(16, 0.75f, true);

  private record Query(ResultKind kind, String series, @Nullable String member, int most) {}

  /** What a query has found between two offsets. */
  private static final class Tail {
    final Deque<SpecificRecord> results = new ArrayDeque<>();
    long from;
    long to;
    long numbers;

    /** Drops the oldest of too many, and says whether it did. */
    boolean add(SpecificRecord result, int most) {
      results.addLast(result);
      numbers += numbersIn(result);
      int before = results.size();
      while (results.size() > most || (numbers > TAIL_NUMBERS && results.size() > 1)) {
        numbers -= numbersIn(results.removeFirst());
      }
      return results.size() < before;
    }
  }

  TopicResultSource(Model model, Cluster cluster) {
    this.model = model;
    this.cluster = cluster;
    registry = SchemaRegistry.of(model);
  }

  @Override
  public synchronized SeriesCatalogue catalogue() {
    long deadline = System.nanoTime() + CATALOGUE_NANOS;
    boolean behind = false;
    for (ResultKind kind : List.of(ResultKind.ALERTS, ResultKind.REJECTED, ResultKind.ESTIMATES)) {
      List<TopicScanner.Extent> extents = scanner(kind).extents();
      for (int partition = 0; partition < extents.size(); partition++) {
        long end = extents.get(partition).end();
        long at =
            Math.max(
                Math.max(extents.get(partition).first(), end - WINDOW),
                catalogued.getOrDefault(List.of(kind, partition), 0L));
        for (; at < end && System.nanoTime() < deadline; at = Math.min(end, at + STRETCH)) {
          scanner(kind)
              .scan(
                  partition,
                  at,
                  Math.min(end, at + STRETCH),
                  (series, result) -> {
                    if (kind == ResultKind.ESTIMATES) {
                      catalogue.see(series);
                    } else {
                      catalogue.take(result.get());
                    }
                  });
        }
        catalogued.put(List.of(kind, partition), at);
        behind |= at < end;
      }
    }
    catalogue.setBehind(behind);
    return catalogue;
  }

  /** It looks back for a few seconds at a time, so asking again may give more. */
  @Override
  public synchronized List<SpecificRecord> latest(
      ResultKind kind, String series, @Nullable String member, int most) {
    Query query = new Query(kind, series, member, most);
    TopicScanner scanner = scanner(kind);
    TopicScanner.Extent extent = scanner.extents().get(scanner.partitionOf(series));
    Tail tail = tails.remove(query);
    if (tail == null || extent.end() - tail.to > 10 * STRETCH) {
      tail = new Tail();
      tail.from = extent.end();
    } else {
      collect(query, tail.to, extent.end(), tail);
    }
    tail.to = extent.end();
    long deadline = System.nanoTime() + HISTORY_NANOS;
    for (long stretch = 256;
        tail.from > extent.first() && tail.results.size() < most && System.nanoTime() < deadline;
        stretch = Math.min(4 * stretch, 4 * STRETCH)) {
      Tail longer = new Tail();
      longer.from = Math.max(extent.first(), tail.from - stretch);
      longer.to = tail.to;
      boolean isFull = collect(query, longer.from, tail.from, longer);
      for (SpecificRecord result : tail.results) {
        isFull |= longer.add(result, most);
      }
      longer.from = isFull ? 0 : longer.from;
      tail = longer;
    }
    while (tails.size() > 100
        || tails.values().stream().mapToLong(each -> each.numbers).sum() > ALL_NUMBERS) {
      tails.remove(tails.keySet().iterator().next());
    }
    tails.put(query, tail);
    return List.copyOf(tail.results);
  }

  @Override
  public void close() {
    if (registry != null) {
      registry.close();
    }
    synchronized (this) {
      scanners.values().forEach(TopicScanner::close);
    }
  }

  /** Says whether the tail overflowed. */
  private boolean collect(Query query, long from, long to, Tail into) {
    AtomicBoolean overflowed = new AtomicBoolean();
    TopicScanner scanner = scanner(query.kind());
    scanner.scan(
        scanner.partitionOf(query.series()),
        from,
        to,
        (series, decoder) -> {
          SpecificRecord result = series.equals(query.series()) ? decoder.get() : null;
          if (result != null
              && (query.member() == null || query.member().equals(ResultSource.memberOf(result)))
              && into.add(result, query.most())) {
            overflowed.set(true);
          }
        });
    return overflowed.get();
  }

  private TopicScanner scanner(ResultKind kind) {
    return scanners.computeIfAbsent(
        kind, key -> new TopicScanner(cluster, model, kind, new ResultCodec(model, registry)));
  }

  private static long numbersIn(SpecificRecord result) {
    long coefficients = result instanceof Estimate estimate ? estimate.getCoefficients().size() : 5;
    return 10
        + coefficients * (coefficients + 2) / 2
        + (result instanceof Forecast forecast ? 100L * forecast.getHorizons().size() : 0);
  }
}
