package dev.betastream.estimation.component;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.stream.IntStream;

/**
 * Reads seasons as stored format 2 was released with them. Their effects were differences on the
 * scale of the link, about a baseline that mixed six levels, and a step had no latest value.
 */
final class ReleasedSeasonsMapper {
  // A step had its three effects, its weight and its noise.
  private static final int WIDTH = 5;
  private static final int WEIGHT = 3;
  private static final int NOISE = 4;

  private ReleasedSeasonsMapper() {}

  /**
   * The arrays are its own numbers, the baseline's errors and three lines, and four for each cycle.
   */
  static void restore(Iterator<double[]> arrays, Seasons seasons) {
    double[] own = arrays.next();
    seasons.rows = own[0];
    seasons.meanWeight = own[1];
    double[] errors = arrays.next();
    int best =
        IntStream.range(0, errors.length)
            .boxed()
            .min(Comparator.comparingDouble(i -> errors[i]))
            .orElseThrow();
    double level = arrays.next()[best];
    arrays.next();
    arrays.next();
    for (Cycle cycle : seasons.cycles) {
      double[] counts = arrays.next();
      double[] squares = arrays.next();
      double[] sums = arrays.next();
      cycle.pages.pageNumber = (int) counts[0];
      cycle.age = cycle.period;
      cycle.met = sums[Cycle.RATIOS];
      // The mean of the plain effects belonged to the level. Upgraded pages have it taken off.
      cycle.firstMean = sums[0] / Math.max(1, cycle.met);
      level += cycle.firstMean;
      cycle.pages.page = arrays.next();
      restoreRecord(counts[1], squares, cycle);
      for (int i = 0; cycle.adds && i < Cycle.RATIOS; i++) {
        cycle.sums[i] = (sums[i] / Math.max(1, cycle.met) - cycle.firstMean) * cycle.period;
      }
    }
    seasons.mean = seasons.observation.mean(level, 1);
    for (Cycle cycle : seasons.cycles) {
      cycle.shift = seasons.mean;
      cycle.size = Math.abs(seasons.mean);
      cycle.pages.page = cycle.pages.upToDate(cycle.pages.page);
    }
  }

  /** A latest value is taken to have been the level and the plain effect. */
  static double[] upgraded(double[] stored, Cycle cycle) {
    double[] page = new double[SlotPages.SLOTS * Cycle.WIDTH];
    for (int slot = 0; slot < SlotPages.SLOTS; slot++) {
      int from = slot * WIDTH;
      int to = slot * Cycle.WIDTH;
      page[to + Cycle.WEIGHT] = stored[from + WEIGHT];
      page[to + Cycle.NOISE] = stored[from + NOISE];
      for (int i = 0; stored[from + WEIGHT] != 0 && i < Cycle.RATIOS; i++) {
        double effect = stored[from + i] - cycle.firstMean;
        page[to + (cycle.adds ? i : Cycle.RATIOS + i)] =
            cycle.adds ? effect : StrictMath.expm1(effect);
      }
      if (cycle.adds) {
        page[to + Cycle.LAST] = page[to];
      }
    }
    return page;
  }

  /** The settings that it did not have start with a record that gives them no weight. */
  private static void restoreRecord(double rows, double[] squares, Cycle cycle) {
    double worst = Arrays.stream(squares).max().orElseThrow();
    Arrays.fill(cycle.mixture.squares, 100 * worst);
    System.arraycopy(
        squares, 0, cycle.mixture.squares, cycle.adds ? 0 : Cycle.RATIOS, Cycle.RATIOS);
    if (squares.length > Cycle.RATIOS) {
      cycle.mixture.squares[Cycle.EFFECTS] = squares[Cycle.RATIOS];
    }
    cycle.mixture.rows = rows;
    cycle.mixture.reweigh();
  }
}
