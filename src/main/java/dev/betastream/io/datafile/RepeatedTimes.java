package dev.betastream.io.datafile;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Tells, for the sorting of a file, which instant a local time is when the clocks go back. It is
 * the earlier, and the later when the series has had it before, or has been in order and now goes
 * back.
 */
final class RepeatedTimes {
  private final boolean repeatIsLater;
  private final Map<String, Past> bySeries = new HashMap<>();

  private static final class Past {
    final Set<Long> met = new HashSet<>(0);
    long previous = Long.MIN_VALUE;
    boolean hasGoneBack;

    /** The rows in order so far, or -1 once one has been out of order. */
    long inOrder;
  }

  /** Among events that are rolled up, two at one time are ordinary, and show nothing. */
  RepeatedTimes(boolean repeatIsLater) {
    this.repeatIsLater = repeatIsLater;
  }

  long resolve(String series, long earlier, long repeatsAfter) {
    Past past = bySeries.computeIfAbsent(series, key -> new Past());
    boolean goesBack = earlier < past.previous;
    past.hasGoneBack =
        repeatsAfter > 0
            && (past.hasGoneBack
                || (goesBack && past.inOrder > 1 && earlier + repeatsAfter >= past.previous));
    past.inOrder = past.inOrder >= 0 && (!goesBack || past.hasGoneBack) ? past.inOrder + 1 : -1;
    past.previous = earlier;
    boolean isRepeat = repeatsAfter > 0 && repeatIsLater && !past.met.add(earlier);
    return isRepeat || past.hasGoneBack ? earlier + repeatsAfter : earlier;
  }
}
