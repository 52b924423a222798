package dev.betastream.kafka.order;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Facts that each hold once a partition has been read up to some offset. */
public final class Milestones<T> {
  private static final int MOST = 256;

  private final List<Map.Entry<Long, T>> ahead = new ArrayList<>();
  private @Nullable T reached;

  /** Offsets do not fall, and a later fact says more than an earlier. */
  public void add(long offset, T fact) {
    ahead.removeIf(earlier -> earlier.getKey() >= offset);
    if (ahead.size() == MOST) {
      for (int i = MOST - 1; i > 0; i -= 2) {
        ahead.remove(i);
      }
    }
    ahead.add(Map.entry(offset, fact));
  }

  /** The latest fact that holds when all before this offset has been read. */
  public @Nullable T reach(long offset) {
    while (!ahead.isEmpty() && ahead.get(0).getKey() <= offset) {
      reached = ahead.remove(0).getValue();
    }
    return reached;
  }
}
