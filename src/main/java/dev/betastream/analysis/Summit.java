package dev.betastream.analysis;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the highest point of a likelihood that may have several peaks. */
final class Summit {
  private static final double ROUGHLY = 0.02;
  private static final double FINELY = 1e-5;

  /** A variance is taken as zero if that costs no more log likelihood than this. */
  private static final double NO_LOSS = 1e-5;

  /** Drift as a multiple of the noise's standard deviation, for the starts. */
  private static final double[] RATIOS = {0.02, 0.3, 3};

  private static final int SCREENED_PER_DIMENSION = 12;
  private static final int MOST_SCREENED = 240;
  private static final int MOST_EXTRA_STARTS = 16;

  private Summit() {}

  static double[] of(Surface surface) {
    Climber best =
        starts(surface).stream()
            .map(start -> Climber.climb(surface::height, start, ROUGHLY))
            .max(Comparator.comparingDouble(Climber::height))
            .orElseThrow();
    best = Climber.climb(surface::height, withOneVarianceMoved(surface, best).point(), FINELY);
    double[] point = best.point();
    for (int i = 0; i < point.length; i++) {
      double[] still = point.clone();
      still[i] = 0;
      if (surface.isVariance(i) && surface.height(still) >= best.height() - NO_LOSS) {
        point = still;
      }
    }
    return point;
  }

  /** Peaks differ mostly in which coefficients drift, so each is tried at other sizes in turn. */
  private static Climber withOneVarianceMoved(Surface surface, Climber first) {
    Climber best = first;
    for (int i = 0; i < surface.dimensions(); i++) {
      for (int size = 0; surface.isVariance(i) && size < 8; size++) {
        double[] moved = best.point();
        moved[i] = 0.1 + 1.3 * size;
        if (surface.height(moved) > best.height() + NO_LOSS) {
          best = Climber.climb(surface::height, moved, ROUGHLY);
        }
      }
    }
    return best;
  }

  /** Even drift at a few sizes, and the best of some scattered points. The seed is fixed. */
  private static List<double[]> starts(Surface surface) {
    int dimensions = surface.dimensions();
    List<double[]> starts = new ArrayList<>();
    for (double ratio : RATIOS) {
      starts.add(
          IntStream.range(0, dimensions)
              .mapToDouble(i -> surface.isVariance(i) ? surface.coordinateOf(ratio) : 0)
              .toArray());
    }
    long shapes =
        IntStream.range(0, surface.unknowns.size()).filter(i -> !surface.isVariance(i)).count();
    int extra = (int) Math.min(MOST_EXTRA_STARTS, Math.min(dimensions - 1L, 2) + 6 * shapes);
    SplittableRandom random = new SplittableRandom(1);
    int screened =
        Math.min(MOST_SCREENED, SCREENED_PER_DIMENSION * dimensions * (shapes > 0 ? 3 : 1));
    // The best of each batch, since the best overall would all lead to one peak.
    for (int batch = 0; batch < extra; batch++) {
      Stream.generate(() -> scattered(surface, random))
          .limit(screened / extra)
          .map(point -> Map.entry(point, surface.height(point)))
          .max(Map.Entry.comparingByValue())
          .ifPresent(entry -> starts.add(entry.getKey()));
    }
    return starts;
  }

  private static double[] scattered(Surface surface, SplittableRandom random) {
    double[] point = new double[surface.dimensions()];
    for (int i = 0; i < point.length; i++) {
      if (surface.isVariance(i)) {
        point[i] = 0.2 + random.nextDouble() * surface.coordinateOf(2);
      } else {
        boolean partial = i == surface.unknowns.size() || surface.unknowns.get(i).partial();
        point[i] = partial ? random.nextDouble(-2, 3.5) : random.nextDouble(-0.5, 0.5);
      }
    }
    return point;
  }
}
