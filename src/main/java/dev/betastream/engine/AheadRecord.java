package dev.betastream.engine;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.SideStore;
import dev.betastream.state.SideKeys;

/**
 * The one record of a series that is far ahead of it, and may have a wrong time. It is kept in the
 * side store, where it makes nothing late.
 */
final class AheadRecord {
  static final long NONE = Long.MAX_VALUE;

  private final SideStore sideStore;
  long time = NONE;

  AheadRecord(SideStore sideStore) {
    this.sideStore = sideStore;
  }

  boolean isPresent() {
    return time != NONE;
  }

  void keep(ReorderBuffer.Entry entry) {
    sideStore.put(SideKeys.AHEAD, entry, SeriesMapper::toParts);
    time = entry.reading().time();
  }

  ReorderBuffer.Entry take() {
    ReorderBuffer.Entry entry =
        requireNonNull(
            sideStore.get(SideKeys.AHEAD, SeriesMapper::restoreEntry), "a waiting record is lost");
    sideStore.remove(SideKeys.AHEAD);
    time = NONE;
    return entry;
  }
}
