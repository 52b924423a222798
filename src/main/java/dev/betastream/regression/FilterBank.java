package dev.betastream.regression;

import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A filter and its shadows. Each shadow sees the same rows with one of the {@link Unknowns} nudged,
 * so its difference from the filter is the derivative in that value, for any dynamics and start.
 *
 * <p>A large model cannot afford a shadow for every value, and then the values take turns.
 */
final class FilterBank {
  static final double NUDGE = 0.01;

  /** How many numbers the shadows may hold together, though two are kept up to the hard limit. */
  private static final int BUDGET = 4000;

  private static final int HARD_LIMIT = 50_000;

  private Unknowns unknowns = Unknowns.NONE;
  private KalmanFilter filter = KalmanFilter.start(Dynamics.NONE);
  private final List<KalmanFilter> shadows = new ArrayList<>();
  private int firstFollowed;

  KalmanFilter filter() {
    return filter;
  }

  int shadows() {
    return shadows.size();
  }

  KalmanFilter shadow(int index) {
    return shadows.get(index);
  }

  /** The value that a shadow has nudged. */
  int followed(int shadow) {
    return (firstFollowed + shadow) % unknowns.size();
  }

  void forEach(Consumer<KalmanFilter> action) {
    action.accept(filter);
    for (int i = 0; i < shadows.size(); i++) {
      action.accept(shadows.get(i));
    }
  }

  /** Goes on with these values; coefficients that are new start now. */
  void use(Unknowns next, double[] values, double[] references) {
    if (next.size() != unknowns.size() && takesTurns()) {
      firstFollowed = 0;
      shadows.clear();
    }
    unknowns = next;
    Dynamics dynamics = next.dynamics(values, references);
    KalmanFilter before = filter;
    filter = under(before, dynamics);
    int size = Math.max(1, filter.storedNumbers());
    int room = Math.min(next.size(), Math.min(Math.max(2, BUDGET / size), HARD_LIMIT / size));
    shadows.subList(Math.min(room, shadows.size()), shadows.size()).clear();
    for (int i = 0; i < room; i++) {
      if (i == shadows.size()) {
        shadows.add(before.copy());
      }
      shadows.set(i, under(shadows.get(i), nudged(i, values, references)));
    }
  }

  boolean takesTurns() {
    return shadows.size() < unknowns.size();
  }

  /** Gives the next values their turn, from the next {@link #use} on. */
  void rotate() {
    firstFollowed = followed(shadows.size());
    shadows.clear();
  }

  void resume(KalmanFilter carried) {
    filter = carried;
  }

  /** Writes all but the filter itself. */
  void write(StateWriter out) {
    out.whole(firstFollowed);
    out.whole(shadows.size());
    shadows.forEach(shadow -> shadow.write(out));
  }

  void read(
      StateReader in, KalmanFilter main, Unknowns stored, double[] values, double[] references) {
    unknowns = stored;
    firstFollowed = (int) in.whole();
    int count = in.count();
    filter = under(main, unknowns.dynamics(values, references));
    for (int i = 0; i < count; i++) {
      shadows.add(KalmanFilter.read(in, nudged(i, values, references)));
    }
  }

  private Dynamics nudged(int shadow, double[] values, double[] references) {
    double[] moved = values.clone();
    moved[followed(shadow)] += NUDGE;
    int block = unknowns.get(followed(shadow)).block();
    return filter.dynamics().with(block, unknowns.block(block, moved, references));
  }

  private static KalmanFilter under(KalmanFilter filter, Dynamics dynamics) {
    if (dynamics.size() > filter.dynamics().size()) {
      return filter.extendedTo(dynamics);
    }
    filter.use(dynamics);
    return filter;
  }
}
