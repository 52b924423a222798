package dev.betastream.engine;

import static java.util.Objects.requireNonNull;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Reading;
import dev.betastream.regression.Shelf;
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
final class WaitingRoom {
  private final Shelf shelf;
  private final NavigableMap<Long, Group> groups = new TreeMap<>();
  private int size;

  /** A group's count, and its latest record's time. */
  record Group(int count, long latest) {}

  /** A record and where it came from. */
  record Entry(Reading reading, Origin origin) implements Shelf.Part {
    @Override
    public void write(StateWriter out) {
      reading.write(out);
      out.text(origin.source());
      out.whole(origin.partition());
      out.whole(origin.offset());
      out.bytes(origin.bytes().get());
    }

    static Entry read(StateReader in) {
      Reading reading = Reading.read(in);
      String source = requireNonNull(in.text());
      int partition = (int) in.whole();
      long offset = in.whole();
      byte[] bytes = in.bytes();
      return new Entry(reading, new Origin(source, partition, offset, 0, () -> bytes));
    }
  }

  /** Says that a group has a record of some site or unit. */
  private enum Mark implements Shelf.Part {
    PRESENT;

    @Override
    public void write(StateWriter out) {
      out.flag(true);
    }
  }

  WaitingRoom(Shelf shelf) {
    this.shelf = shelf;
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
        : shelf.get(markKey(group, member), in -> Mark.PRESENT) != null;
  }

  void add(long key, Reading reading, Origin origin) {
    Group group = groups.getOrDefault(key, new Group(0, reading.time()));
    shelf.put(entryKey(key, group.count()), new Entry(reading, origin));
    if (reading.member() != null) {
      shelf.put(markKey(key, reading.member()), Mark.PRESENT);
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
      Entry entry = requireNonNull(shelf.get(key, Entry::read), "a waiting record is lost");
      shelf.remove(key);
      if (entry.reading().member() != null) {
        shelf.remove(markKey(oldest.getKey(), entry.reading().member()));
      }
      size--;
      entries.add(entry);
    }
    return entries;
  }

  void write(StateWriter out) {
    out.whole(groups.size());
    long previous = 0;
    for (Map.Entry<Long, Group> group : groups.entrySet()) {
      out.whole(group.getKey() - previous);
      out.whole(group.getValue().count());
      out.whole(group.getValue().latest() - group.getKey());
      previous = group.getKey();
    }
  }

  void read(StateReader in) {
    long key = 0;
    for (int left = in.count(); left > 0; left--) {
      key += in.whole();
      Group group = new Group((int) in.whole(), key + in.whole());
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
