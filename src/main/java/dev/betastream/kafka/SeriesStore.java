package dev.betastream.kafka;

import dev.betastream.engine.ByteStore;
import dev.betastream.engine.Engine;
import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StateCodec;
import dev.betastream.state.StateException;
import dev.betastream.state.StoredLastRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * The layout of the changelogged store. A key's first letter says what it holds: {@code s} a
 * series' main value, {@code p} one of its side values, {@code h} a mark that it has waiting
 * records or held alerts, {@code m} the model's signature, and {@code n} a mark that the series'
 * names are in their standard spelling. {@link PartitionQueue} has {@code q} and {@code d}, and
 * {@link SeenOffsets} has {@code o}.
 */
final class SeriesStore {
  static final String NAME = "series";

  private static final String MODEL = "m";

  private static final String RESPELT = "n";
  private static final byte[] MARK = {1};

  private final KeyValueStore<String, byte[]> store;
  private final Engine engine;
  private final SeriesCache cache;

  SeriesStore(KeyValueStore<String, byte[]> store, Engine engine, SeriesCache cache) {
    this.store = store;
    this.engine = engine;
    this.cache = cache;
  }

  /** A supplier of processors that brings a store of this name. */
  static <V> ProcessorSupplier<String, V, String, SpecificRecord> bringing(
      String name, Supplier<Processor<String, V, String, SpecificRecord>> processors) {
    StoreBuilder<?> store =
        Stores.keyValueStoreBuilder(
                Stores.persistentKeyValueStore(name), Serdes.String(), Serdes.ByteArray())
            .withCachingEnabled();
    return new ProcessorSupplier<>() {
      @Override
      public Processor<String, V, String, SpecificRecord> get() {
        return processors.get();
      }

      @Override
      public Set<StoreBuilder<?>> stores() {
        return Set.of(store);
      }
    };
  }

  /** A series that has not been met starts afresh. */
  LoadedSeries load(String name) {
    LoadedSeries kept = cache.takeLive(name);
    if (kept != null) {
      return kept;
    }
    byte[] copy = cache.storedValue(name);
    byte[] value = copy == null ? store.get("s" + name) : copy;
    if (value == null) {
      return new LoadedSeries(engine.start(name, sideStore(name)));
    }
    Parts parts = engine.read(name, value);
    LoadedSeries series = new LoadedSeries(engine.restore(name, parts, sideStore(name)));
    StoredLastRecord last = StateException.naming(name, () -> parts.require(Part.LAST_RECORD));
    series.routedAt = last.routedAt();
    series.partition = last.partition();
    series.probation = last.probation();
    series.cachedBytes = copy;
    return series;
  }

  void save(LoadedSeries series) {
    byte[] value =
        engine.save(
            series.ordered,
            new Parts()
                .put(
                    Part.LAST_RECORD,
                    new StoredLastRecord(series.routedAt, series.partition, series.probation)));
    store.put("s" + series.ordered.name(), value);
    cache.keep(series, value);
  }

  /** Gives back a series that was loaded and has not changed. */
  void unload(LoadedSeries series) {
    series.isInUse = false;
  }

  /** Moves what is stored under a series' former name, unless the present one is in use. */
  boolean rename(String former, String name) {
    byte[] value = store.get("s" + former);
    if (value == null || store.get("s" + name) != null) {
      return false;
    }
    keys(partsOf(former), (key, unused) -> true, Integer.MAX_VALUE)
        .forEach(part -> store.put(partsOf(name) + part, store.get(partsOf(former) + part)));
    store.put("s" + name, value);
    if (store.get("h" + former) != null) {
      markPending(former, false);
      markPending(name, true);
    }
    delete(former);
    return true;
  }

  boolean has(String name) {
    return store.get("s" + name) != null;
  }

  boolean isRespelt() {
    return store.get(RESPELT) != null;
  }

  /**
   * Of two spellings that both have state, the one with the later record gets the name, and the
   * other is kept unused.
   */
  void respell(UnaryOperator<String> standard) {
    for (String former :
        keys("s", (name, value) -> !standard.apply(name).equals(name), Integer.MAX_VALUE)) {
      String name = standard.apply(former);
      if (!rename(former, name) && routedAt(former) > routedAt(name)) {
        // No series has an empty name.
        rename(name, "");
        rename(former, name);
        rename("", former);
      }
    }
    if (model() != null) {
      store.put(RESPELT, MARK);
    }
  }

  /** The series that a key of the store belongs to, if it belongs to one. */
  static @Nullable String seriesOf(String key) {
    if (key.startsWith("p")) {
      int start = key.indexOf(':') + 1;
      return key.substring(start, start + Integer.parseInt(key.substring(1, start - 1)));
    }
    return key.startsWith("s") || key.startsWith("h") ? key.substring(1) : null;
  }

  private long routedAt(String name) {
    return StateException.naming(name, () -> StateCodec.readLastRecord(store.get("s" + name)))
        .routedAt();
  }

  void cleanUp() {
    cache.cleanUp();
  }

  void close() {
    cache.close();
  }

  void markPending(String name, boolean holds) {
    store.put("h" + name, holds ? MARK : null);
  }

  List<String> pendingSeries() {
    return keys("h", (key, value) -> true, Integer.MAX_VALUE);
  }

  /** Some of the series that have had no record since a time. */
  List<String> untouchedSince(long time, int most) {
    return keys(
        "s",
        (name, value) ->
            StateException.naming(name, () -> StateCodec.readLastRecord(value)).routedAt() < time,
        most);
  }

  void delete(String name) {
    cache.drop(name);
    keys(partsOf(name), (key, value) -> true, Integer.MAX_VALUE)
        .forEach(part -> store.put(partsOf(name) + part, null));
    store.put("s" + name, null);
  }

  byte @Nullable [] model() {
    return store.get(MODEL);
  }

  void saveModel(byte[] shape) {
    store.put(MODEL, shape);
    store.put(RESPELT, MARK);
  }

  private List<String> keys(String prefix, BiPredicate<String, byte[]> wanted, int most) {
    List<String> keys = new ArrayList<>();
    scan(
        store,
        prefix,
        (key, value) -> {
          if (wanted.test(key, value)) {
            keys.add(key);
          }
          return keys.size() < most;
        });
    return keys;
  }

  /** Shows each entry, with its key less the prefix, for as long as the visitor wants more. */
  static void scan(
      KeyValueStore<String, byte[]> store, String prefix, BiPredicate<String, byte[]> visitor) {
    try (StringSerializer serializer = new StringSerializer();
        KeyValueIterator<String, byte[]> entries = store.prefixScan(prefix, serializer)) {
      for (boolean more = true; more && entries.hasNext(); ) {
        KeyValue<String, byte[]> entry = entries.next();
        more =
            !entry.key.startsWith(prefix)
                || visitor.test(entry.key.substring(prefix.length()), entry.value);
      }
    }
  }

  private ByteStore sideStore(String name) {
    return new ByteStore() {
      @Override
      public byte @Nullable [] get(String key) {
        return store.get(partsOf(name) + key);
      }

      @Override
      public void put(String key, byte @Nullable [] value) {
        store.put(partsOf(name) + key, value);
      }
    };
  }

  /** The length keeps one series' parts apart from those of another whose name begins like it. */
  private static String partsOf(String name) {
    return "p" + name.length() + ":" + name;
  }
}
