package dev.betastream.estimation.component;

import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StoredArrays;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Maps the {@link Components} beside the coefficients to stored parts and back. */
public final class ComponentMapper {
  private ComponentMapper() {}

  public static void save(List<Component> components, Parts parts) {
    seasonsIn(components).ifPresent(seasons -> save(seasons, parts));
  }

  public static void restore(Parts parts, List<Component> components) {
    seasonsIn(components).ifPresent(seasons -> restore(parts, seasons));
  }

  private static void save(Seasons seasons, Parts parts) {
    List<double[]> arrays = new ArrayList<>();
    arrays.add(new double[] {seasons.rows, seasons.meanWeight, seasons.mean});
    for (Cycle cycle : seasons.cycles) {
      arrays.add(
          new double[] {
            cycle.pages.pageNumber,
            cycle.mixture.rows,
            cycle.age,
            cycle.met,
            cycle.lastSum,
            cycle.shift,
            cycle.firstMean,
            cycle.firstSize,
            cycle.size
          });
      arrays.addAll(List.of(cycle.mixture.squares, cycle.sums, cycle.pages.page));
    }
    parts.put(Part.CYCLES, arrays);
  }

  private static void restore(Parts parts, Seasons seasons) {
    if (parts.get(Part.SEASONS) != null) {
      ReleasedSeasonsMapper.restore(parts.require(Part.SEASONS).iterator(), seasons);
      return;
    }
    Iterator<double[]> arrays = parts.require(Part.CYCLES).iterator();
    double[] own = arrays.next();
    seasons.rows = own[0];
    seasons.meanWeight = own[1];
    seasons.mean = own[2];
    for (Cycle cycle : seasons.cycles) {
      double[] numbers = arrays.next();
      cycle.pages.pageNumber = (int) numbers[0];
      cycle.mixture.rows = numbers[1];
      cycle.age = numbers[2];
      cycle.met = numbers[3];
      cycle.lastSum = numbers[4];
      cycle.shift = numbers[5];
      cycle.firstMean = numbers[6];
      cycle.firstSize = numbers[7];
      cycle.size = numbers[8];
      Stream.of(cycle.mixture.squares, cycle.sums, cycle.pages.page)
          .forEach(target -> StoredArrays.copy(arrays.next(), target));
      cycle.mixture.reweigh();
    }
  }

  static Parts toParts(double[] page) {
    return new Parts().put(Part.CYCLES, List.of(page));
  }

  static double[] restorePage(Parts parts) {
    return parts.require(parts.get(Part.SEASONS) == null ? Part.CYCLES : Part.SEASONS).get(0);
  }

  /**
   * Seasons are learnt together, so they go on only if the later formula has just the same. Both
   * share a side store.
   */
  public static void carry(List<Component> earlier, List<Component> later) {
    if (seasonsIn(earlier)
        .map(ComponentMapper::periods)
        .equals(seasonsIn(later).map(ComponentMapper::periods))) {
      Parts parts = new Parts();
      save(earlier, parts);
      restore(parts, later);
    } else {
      seasonsIn(earlier)
          .ifPresent(seasons -> seasons.cycles.forEach(cycle -> cycle.pages.discard()));
    }
  }

  private static Optional<Seasons> seasonsIn(List<Component> components) {
    for (Component component : components) {
      if (component instanceof Seasons seasons) {
        return Optional.of(seasons);
      }
    }
    return Optional.empty();
  }

  private static List<Integer> periods(Seasons seasons) {
    return seasons.cycles.stream().map(cycle -> cycle.period).toList();
  }
}
