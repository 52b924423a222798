package dev.betastream.kafka;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Copies of what one task's store holds for series that {@link OpenSeries} has no room for. As
 * bytes they take a tenth of the heap that they would if open, and still save a read of RocksDB.
 * They last only as long as open series do, and for the same reason are never stale.
 *
 * <p>All tasks in the process share an eighth of the heap.
 */
final class StateCopies {
  private static final AtomicLong ROOM = new AtomicLong(Runtime.getRuntime().maxMemory() / 8);

  /** The heap that an entry takes beside its bytes and its name's. */
  private static final int OVERHEAD = 100;

  private final Map<String, byte[]> byName = new HashMap<>();

  /** The caller must neither change nor keep the array. */
  byte @Nullable [] get(String name) {
    return byName.get(name);
  }

  /** Copies a value that has just been stored, if there is room. */
  void keep(String name, byte[] value) {
    byte[] old = byName.get(name);
    if (old != null && old.length == value.length) {
      // An array that is used again leaves no long-lived garbage.
      System.arraycopy(value, 0, old, 0, value.length);
      return;
    }
    drop(name);
    if (weight(name, value) <= ROOM.get()) {
      ROOM.addAndGet(-weight(name, value));
      byName.put(name, value.clone());
    }
  }

  void drop(String name) {
    byte[] old = byName.remove(name);
    if (old != null) {
      ROOM.addAndGet(weight(name, old));
    }
  }

  void dropIf(Predicate<byte[]> isUnwanted) {
    byName.entrySet().stream()
        .filter(entry -> isUnwanted.test(entry.getValue()))
        .map(Map.Entry::getKey)
        .toList()
        .forEach(this::drop);
  }

  private static long weight(String name, byte[] value) {
    return (long) OVERHEAD + name.length() + value.length;
  }
}
