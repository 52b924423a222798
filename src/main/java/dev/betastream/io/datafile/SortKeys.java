package dev.betastream.io.datafile;

import dev.betastream.io.wire.Fields;
import dev.betastream.io.wire.ObservationReader;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Rejection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives the rows of a file, in turn, the keys that put them in time order. A plan stays behind the
 * rows of its series that came before it, and a row without a time stays behind the row before it.
 */
final class SortKeys {
  private final ObservationReader reader;
  private final boolean hasPlans;
  private final @Nullable String memberField;

  /** Null in a zone whose clocks never go back. */
  private final @Nullable RepeatedTimes repeated;

  private final Map<String, Long> latestBySeries = new HashMap<>();
  private long previous = Long.MIN_VALUE;
  private boolean inOrder = true;

  SortKeys(Model model) {
    reader = new ObservationReader(model);
    memberField = model.structure().memberField();
    repeated =
        model.time().zone().getRules().isFixedOffset()
            ? null
            : new RepeatedTimes(model.input().rollUp() == null);
    hasPlans = model.forecast().planField() != null;
  }

  long next(FileRow row) {
    try {
      Fields fields = row.fields();
      long time = reader.time(fields);
      if (repeated != null) {
        time =
            repeated.resolve(
                reader.group(fields, FileRow.keyOf(fields))
                    + "\n"
                    + (memberField == null ? "" : fields.get(memberField)),
                time,
                reader.repeatsAfter());
      }
      if (hasPlans) {
        String series = reader.group(fields, FileRow.keyOf(fields));
        if (reader.isPlan(fields)) {
          return latestBySeries.getOrDefault(series, Long.MIN_VALUE);
        }
        latestBySeries.merge(series, time, Math::max);
      }
      inOrder &= time >= previous;
      previous = time;
      return time;
    } catch (Rejection e) {
      // The row is rejected again, and reported, when its turn comes.
      return previous;
    }
  }

  boolean wereInOrder() {
    return inOrder;
  }
}
