package dev.betastream.kafka.store;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;

/**
 * A task's series in the order in which they were last heard from, so that the next to fall silent
 * is the first.
 */
public final class SilenceWatch {
  /** After the service's own outage, producers get this long to deliver what they have kept. */
  private static final long GRACE_MILLIS = 60_000;

  private final long silentAfter;
  private final Map<String, Long> heardAt = new LinkedHashMap<>(16, 0.75f, true);

  /** Watches the stored series that have not been called silent. */
  public SilenceWatch(long silentAfter, SeriesStore store) {
    this.silentAfter = silentAfter;
    List<Map.Entry<String, Long>> stored = new ArrayList<>();
    store.forEachSeries(
        (name, last) -> {
          if (!last.isSilent() && last.heardAt() > 0) {
            stored.add(Map.entry(name, last.heardAt()));
          }
        });
    stored.sort(Map.Entry.comparingByValue());
    stored.forEach(entry -> heard(entry.getKey(), entry.getValue()));
  }

  public void heard(String series, long at) {
    heardAt.put(series, at);
  }

  public void forget(String series) {
    heardAt.remove(series);
  }

  /**
   * Takes out some series that have been silent for long enough.
   *
   * @param listeningSince when the service last began to receive without a break
   * @param isPast whether a time has come, and all input up to it has been taken
   */
  public List<String> takeSilent(long listeningSince, LongPredicate isPast, int most) {
    List<String> silent = new ArrayList<>();
    long earliest = listeningSince + Math.min(silentAfter, GRACE_MILLIS);
    for (Map.Entry<String, Long> entry : heardAt.entrySet()) {
      if (silent.size() == most
          || !isPast.test(Math.max(earliest, entry.getValue() + silentAfter))) {
        break;
      }
      silent.add(entry.getKey());
    }
    silent.forEach(heardAt::remove);
    return silent;
  }
}
