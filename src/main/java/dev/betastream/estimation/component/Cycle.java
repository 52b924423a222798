package dev.betastream.estimation.component;

import dev.betastream.estimation.SideStore;
import dev.betastream.model.formula.Extras;
import dev.betastream.model.time.PeriodClock;
import dev.betastream.state.SideKeys;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One season's effects: for each step of its period, a plain mean and two that forget, mixed by
 * their errors.
 *
 * <p>The steps are kept in pages. The current page is part of the series' main value, and is put in
 * the side store when the series leaves it.
 */
final class Cycle {
  private static final int PAGE = 12;
  private static final double[] GAINS = {0, 0.15, 0.6};

  // A step's numbers: one effect for each gain, and then these.
  /** The sum of its rows' weights; negative if the last was an outlier. */
  private static final int WEIGHT = GAINS.length;

  /** Its noise variance as a multiple of an average step's, less one. */
  private static final int NOISE = WEIGHT + 1;

  private static final int WIDTH = NOISE + 1;

  /** The gain of {@link #NOISE}, which is as if twelve rows had shown it to be one. */
  private static final double NOISE_GAIN = 1.0 / 12;

  final int period;
  private final @Nullable PeriodClock clock;
  private final SideStore sideStore;

  /** A season after the shortest has one more setting, with no effect at all. */
  final SettingsMixture mixture;

  /** For each gain the sum of the effects, and then the number of steps that have been met. */
  final double[] sums = new double[GAINS.length + 1];

  double[] page = new double[PAGE * WIDTH];
  int pageNumber = -1;

  // The last other page that a forecast has read.
  private double[] visited = page;
  private int visitedNumber = -1;

  // The last slot whose phase was asked for, since a clock is slow.
  private long phasedSlot;
  private int phase = -1;

  Cycle(Extras.Season season, boolean isShortest, SideStore sideStore) {
    period = season.period();
    clock = season.clock();
    this.sideStore = sideStore;
    mixture = new SettingsMixture(GAINS.length + (isShortest ? 0 : 1));
  }

  int phase(long slot) {
    if (phase < 0 || slot != phasedSlot) {
      phasedSlot = slot;
      phase = Math.floorMod(clock == null ? slot : clock.place(slot), period);
    }
    return phase;
  }

  void reach(long slot) {
    int number = phase(slot) / PAGE;
    if (number != pageNumber) {
      double[] next = pageOf(slot);
      if (pageNumber >= 0) {
        sideStore.put(SideKeys.seasonPage(period, pageNumber), page, ComponentMapper::toParts);
      }
      page = next;
      pageNumber = number;
      visitedNumber = -1;
    }
  }

  /** Removes its pages from the side store. */
  void discard() {
    IntStream.rangeClosed(0, period / PAGE)
        .forEach(number -> sideStore.remove(SideKeys.seasonPage(period, number)));
  }

  void copyPagesTo(SideStore other) {
    for (int number = 0; number <= period / PAGE; number++) {
      String key = SideKeys.seasonPage(period, number);
      double[] stored = sideStore.get(key, ComponentMapper::restorePage);
      if (stored != null) {
        other.put(key, stored.clone(), ComponentMapper::toParts);
      }
    }
  }

  boolean hasMet(long slot) {
    return get(slot, WEIGHT) != 0;
  }

  boolean wasOutlier(long slot) {
    return get(slot, WEIGHT) < 0;
  }

  double effect(long slot) {
    return mixture.mix(setting -> setting < GAINS.length ? get(slot, setting) : 0);
  }

  /**
   * The mean of the effects, which belongs to the level. A longer season's effects start at zero,
   * met or not.
   */
  double mean() {
    return mixture.mix(
        setting ->
            setting < GAINS.length
                ? sums[setting]
                    / (mixture.weights.length > GAINS.length
                        ? period
                        : Math.max(1, sums[GAINS.length]))
                : 0);
  }

  /** The variance of an effect, as a multiple of that of a row of weight one. */
  double doubt(long slot, double meanWeight) {
    double met = Math.abs(get(slot, WEIGHT));
    double weight = met > Double.MIN_NORMAL ? met : meanWeight;
    return mixture.mix(
        setting ->
            setting < GAINS.length
                ? Math.max(1 / weight, GAINS[setting] / (2 - GAINS[setting]) / meanWeight)
                : 0);
  }

  double noiseFactor(long slot) {
    return 1 + get(slot, NOISE);
  }

  /**
   * Takes the squared error of the current step's row, as a multiple of the variance that it was
   * given.
   */
  void learnNoise(long slot, double square) {
    page[at(slot) + NOISE] += NOISE_GAIN * noiseFactor(slot) * (square - 1);
    page[at(slot) + NOISE] =
        Math.max(NOISE_GAIN - 1, Math.min(1 / NOISE_GAIN, page[at(slot) + NOISE]));
  }

  void score(long slot, double value, double relativeWeight) {
    mixture.score(
        setting -> value - (setting < GAINS.length ? get(slot, setting) : 0), relativeWeight);
  }

  /**
   * Takes what the current step's row shows of its effect. The step that it makes is held to a
   * limit.
   */
  void learn(long slot, double value, double weight, double relativeWeight, double limit) {
    double total = Math.abs(get(slot, WEIGHT)) + weight;
    for (int i = 0; i < GAINS.length; i++) {
      double step =
          Math.min(1, Math.max(GAINS[i] * relativeWeight, weight / total)) * (value - get(slot, i));
      step = Math.max(-limit, Math.min(limit, step));
      page[at(slot) + i] += step;
      sums[i] += step;
    }
    sums[GAINS.length] += hasMet(slot) ? 0 : 1;
    page[at(slot) + WEIGHT] = total;
  }

  /** Notes that the current step's row was left out. */
  void noteOutlier(long slot) {
    sums[GAINS.length] += hasMet(slot) ? 0 : 1;
    page[at(slot) + WEIGHT] = -Math.max(Double.MIN_NORMAL, Math.abs(get(slot, WEIGHT)));
  }

  /** Takes that note back, for any step. */
  void clearOutlier(long slot) {
    if (wasOutlier(slot)) {
      double[] own = pageOf(slot);
      own[at(slot) + WEIGHT] *= -1;
      if (phase(slot) / PAGE != pageNumber) {
        sideStore.put(
            SideKeys.seasonPage(period, phase(slot) / PAGE), own, ComponentMapper::toParts);
      }
    }
  }

  /** Lets the current step's next row replace what it has learnt. */
  void forget(long slot) {
    page[at(slot) + WEIGHT] = Double.MIN_NORMAL;
  }

  private double get(long slot, int number) {
    return pageOf(slot)[at(slot) + number];
  }

  private int at(long slot) {
    return phase(slot) % PAGE * WIDTH;
  }

  private double[] pageOf(long slot) {
    int number = phase(slot) / PAGE;
    if (number == pageNumber) {
      return page;
    }
    if (number != visitedNumber) {
      double[] stored =
          sideStore.get(SideKeys.seasonPage(period, number), ComponentMapper::restorePage);
      visited = stored == null ? new double[PAGE * WIDTH] : stored;
      visitedNumber = number;
    }
    return visited;
  }
}
