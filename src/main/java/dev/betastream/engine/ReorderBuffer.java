package dev.betastream.engine;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.SideStore;
import dev.betastream.model.ParsedRecord;
import dev.betastream.state.StateReader;
import dev.betastream.state.StateWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The records of one series that wait for their turn, in groups that leave together: by time, or by
 * step where steps close. Only the counts are held here. Each record is a part on the shelf, so
 * that one more does not rewrite the others.
 */
final class ReorderBuffer {
  private final SideStore sideStore;
  private final NavigableMap<Long, Group> groups = new TreeMap<>();
  private int size;

  /** A group's count, and its latest record's time. */
  record Group(int count, long latest) {}

  /** A record and where it came from. */
  record Entry(ParsedRecord reading, RecordOrigin origin) implements SideStore.Part {
    @Override
    public void write(StateWriter out) {
      reading.write(out);
      out.writeString(origin.source());
      out.writeLong(origin.partition());
      out.writeLong(origin.offset());
      out.writeBytes(origin.bytes().get());
    }

    static Entry read(StateReader in) {
      ParsedRecord reading = ParsedRecord.read(in);
      String source = requireNonNull(in.readString());
      int partition = (int) in.readLong();
      long offset = in.readLong();
      byte[] bytes = in.readBytes();
      return new Entry(reading, new RecordOrigin(source, partition, offset, 0, () -> bytes));
    }
  }

  /** Says that a group has a record of some site or unit. */
  private enum Mark implements SideStore.Part {
    PRESENT;

    @Override
    public void write(StateWriter out) {
      out.writeBoolean(true);
    }
  }

  ReorderBuffer(SideStore sideStore) {
    this.sideStore = sideStore;
  }

  int size() {
    return size;
  }

  int groups() {
    return groups.size();
  }

  Map.@Nullable Entry<Long, Group> oldest() {
    return groups.firstEntry();
  }

  boolean has(long group, @Nullable String member) {
    return member == null
        ? groups.containsKey(group)
        : sideStore.get(markKey(group, member), in -> Mark.PRESENT) != null;
  }

  void add(long key, ParsedRecord reading, RecordOrigin origin) {
    Group group = groups.getOrDefault(key, new Group(0, reading.time()));
    sideStore.put(entryKey(key, group.count()), new Entry(reading, origin));
    if (reading.member() != null) {
      sideStore.put(markKey(key, reading.member()), Mark.PRESENT);
    }
    groups.put(key, new Group(group.count() + 1, Math.max(group.latest(), reading.time())));
    size++;
  }

  /** Gives up the oldest group's records, in the order they came. */
  List<Entry> takeOldest() {
    List<Entry> entries = new ArrayList<>();
    Map.Entry<Long, Group> oldest = groups.pollFirstEntry();
    for (int i = 0; i < oldest.getValue().count(); i++) {
      String key = entryKey(oldest.getKey(), i);
      Entry entry = requireNonNull(sideStore.get(key, Entry::read), "a waiting record is lost");
      sideStore.remove(key);
      if (entry.reading().member() != null) {
        sideStore.remove(markKey(oldest.getKey(), entry.reading().member()));
      }
      size--;
      entries.add(entry);
    }
    return entries;
  }

  void write(StateWriter out) {
    out.writeLong(groups.size());
    long previous = 0;
    for (Map.Entry<Long, Group> group : groups.entrySet()) {
      out.writeLong(group.getKey() - previous);
      out.writeLong(group.getValue().count());
      out.writeLong(group.getValue().latest() - group.getKey());
      previous = group.getKey();
    }
  }

  void read(StateReader in) {
    long key = 0;
    for (int left = in.readCount(); left > 0; left--) {
      key += in.readLong();
      Group group = new Group((int) in.readLong(), key + in.readLong());
      groups.put(key, group);
      size += group.count();
    }
  }

  private static String entryKey(long group, int index) {
    return "w" + group + ":" + index;
  }

  private static String markKey(long group, String member) {
    return "m" + group + ":" + member;
  }
}
