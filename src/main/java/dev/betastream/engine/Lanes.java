package dev.betastream.engine;

import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** All the series of a model, in memory: the driver for files and for plain Java. */
public final class Lanes {
  private final Engine engine;
  private final Map<String, Lane> byName = new LinkedHashMap<>();

  public Lanes(Engine engine) {
    this.engine = engine;
  }

  public void take(String series, Reading reading, Origin origin, Outlet out) throws Rejection {
    Lane known = byName.get(series);
    Lane lane = known == null ? engine.start(series) : known;
    lane.take(reading, origin, out);
    if (known == null) {
      byName.put(series, lane);
    }
  }

  public void release(Outlet out) {
    byName.values().forEach(lane -> lane.release(out));
  }

  /** In the order of their first records. */
  public <T> List<T> subjects(Class<T> type) {
    return byName.values().stream().map(lane -> type.cast(lane.subject())).toList();
  }
}
