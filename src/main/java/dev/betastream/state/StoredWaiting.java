package dev.betastream.state;

import java.util.ArrayList;
import java.util.List;

/** The groups of a series' waiting records, oldest first, and the latest time seen. */
public record StoredWaiting(List<Group> groups, long latestTime) {
  /** The records of one time or step, each of which is a side value. */
  public record Group(long key, int count, long latestTime) {}

  void write(StateWriter out) {
    out.writeLong(groups.size());
    long previous = 0;
    for (Group group : groups) {
      out.writeLong(group.key() - previous);
      out.writeLong(group.count());
      out.writeLong(group.latestTime() - group.key());
      previous = group.key();
    }
    if (!groups.isEmpty()) {
      out.writeLong(latestTime);
    }
  }

  static StoredWaiting read(StateReader in) {
    List<Group> groups = new ArrayList<>();
    long key = 0;
    for (int left = in.readCount(); left > 0; left--) {
      key += in.readLong();
      groups.add(new Group(key, in.readInt(), key + in.readLong()));
    }
    return new StoredWaiting(groups, groups.isEmpty() ? Long.MIN_VALUE : in.readLong());
  }
}
