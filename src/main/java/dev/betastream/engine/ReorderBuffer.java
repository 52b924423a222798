package dev.betastream.engine;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.SideStore;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.time.Timeline;
import dev.betastream.state.Parts;
import dev.betastream.state.SideKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The records of one series that wait for their turn, in groups that leave together: by time, or by
 * step where steps close. Only the counts are held here. Each record is a value in the side store,
 * so that one more does not rewrite the others.
 */
final class ReorderBuffer {
  private final SideStore sideStore;
  final NavigableMap<Long, Group> groups = new TreeMap<>();
  int size;

  /** The latest time that has come since it was last empty. */
  long latest = Long.MIN_VALUE;

  /** A group's count, and its latest record's time. */
  record Group(int count, long latest) {}

  /** A record and where it came from. */
  record Entry(ParsedRecord reading, RecordOrigin origin) {}

  ReorderBuffer(SideStore sideStore) {
    this.sideStore = sideStore;
  }

  int size() {
    return size;
  }

  /** The least long if nothing waits. */
  long latest() {
    return size == 0 ? Long.MIN_VALUE : latest;
  }

  /** For the oldest group. */
  boolean isGraceOver(Timeline time) {
    return time.isGraceOver(groups.firstEntry().getValue().latest(), latest);
  }

  boolean has(long group, @Nullable String member) {
    return member == null
        ? groups.containsKey(group)
        : sideStore.get(SideKeys.waitingMember(group, member), parts -> true) != null;
  }

  void add(long key, ParsedRecord reading, RecordOrigin origin) {
    Group group = groups.getOrDefault(key, new Group(0, reading.time()));
    sideStore.put(
        SideKeys.waitingRecord(key, group.count()),
        new Entry(reading, origin),
        SeriesMapper::toParts);
    if (reading.member() != null) {
      sideStore.put(SideKeys.waitingMember(key, reading.member()), true, present -> new Parts());
    }
    groups.put(key, new Group(group.count() + 1, Math.max(group.latest(), reading.time())));
    latest = Math.max(latest(), reading.time());
    size++;
  }

  /** Gives up the oldest group's records, in the order they came. */
  List<Entry> takeOldest() {
    List<Entry> entries = new ArrayList<>();
    Map.Entry<Long, Group> oldest = groups.pollFirstEntry();
    for (int i = 0; i < oldest.getValue().count(); i++) {
      String key = SideKeys.waitingRecord(oldest.getKey(), i);
      Entry entry =
          requireNonNull(
              sideStore.get(key, SeriesMapper::restoreEntry), "a waiting record is lost");
      sideStore.remove(key);
      if (entry.reading().member() != null) {
        sideStore.remove(SideKeys.waitingMember(oldest.getKey(), entry.reading().member()));
      }
      size--;
      entries.add(entry);
    }
    return entries;
  }
}
