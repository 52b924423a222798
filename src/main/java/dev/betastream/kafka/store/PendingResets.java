package dev.betastream.kafka.store;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The requests to reset a series that a task has had. Each waits in the store until the input that
 * came before it has been taken, which would otherwise become the new series' first steps.
 */
public final class PendingResets {
  private final KeyValueStore<String, byte[]> store;
  private final Map<String, Long> requestedAt = new LinkedHashMap<>();

  public PendingResets(KeyValueStore<String, byte[]> store) {
    this.store = store;
    SeriesStore.scan(
        store,
        StoreKeys.RESET,
        (series, time) -> {
          requestedAt.put(series, ByteBuffer.wrap(time).getLong());
          return true;
        });
  }

  public void add(String series, long now) {
    requestedAt.put(series, now);
    store.put(StoreKeys.RESET + series, ByteBuffer.allocate(Long.BYTES).putLong(now).array());
  }

  /** Takes out the series whose requests have been caught up with. */
  public List<String> takeDue(LongPredicate hasCaughtUpTo) {
    List<String> due =
        requestedAt.entrySet().stream()
            .filter(request -> hasCaughtUpTo.test(request.getValue()))
            .map(Map.Entry::getKey)
            .toList();
    for (String series : due) {
      requestedAt.remove(series);
      store.put(StoreKeys.RESET + series, null);
    }
    return due;
  }
}
