package dev.betastream.kafka.notify;

import dev.betastream.records.Alert;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * The latest incidents among some alerts. They come out the same in whatever order the alerts are
 * added.
 */
public final class Incidents {
  private static final int MOST = 2000;

  private final long groupWait;
  private final Map<Incident.Subject, NavigableMap<Long, Incident>> bySubject = new HashMap<>();
  private int size;

  public Incidents(Duration groupWait) {
    this.groupWait = groupWait.toMillis();
  }

  public void add(Alert alert, long arrival) {
    Incident incident = new Incident(alert, arrival);
    NavigableMap<Long, Incident> byStart =
        bySubject.computeIfAbsent(incident.subject(), key -> new TreeMap<>());
    for (var near = byStart.floorEntry(arrival + groupWait);
        near != null && near.getValue().last() >= arrival - groupWait;
        near = byStart.floorEntry(arrival + groupWait)) {
      incident.absorb(near.getValue());
      byStart.remove(near.getKey());
      size--;
    }
    byStart.put(incident.first(), incident);
    if (++size > 2 * MOST) {
      Set<Incident> kept = Set.copyOf(latest(MOST));
      bySubject.values().forEach(incidents -> incidents.values().retainAll(kept));
      bySubject.values().removeIf(Map::isEmpty);
      size = MOST;
    }
  }

  /** The latest first. */
  public List<Incident> latest(int most) {
    return bySubject.values().stream()
        .flatMap(incidents -> incidents.values().stream())
        .sorted(
            Comparator.comparingLong(Incident::last).thenComparingLong(Incident::count).reversed())
        .limit(Math.min(most, MOST))
        .toList();
  }
}
