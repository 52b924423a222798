package dev.betastream.estimation.component;

import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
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
    List<double[]> arrays =
        new ArrayList<>(
            List.of(
                new double[] {
                  seasons.rows,
                  seasons.meanWeight,
                  seasons.remainder,
                  seasons.products,
                  seasons.squares,
                  seasons.baseline.mixture.rows
                },
                seasons.baseline.mixture.squares));
    arrays.addAll(List.of(seasons.baseline.lines));
    for (Cycle cycle : seasons.cycles) {
      arrays.addAll(
          List.of(
              new double[] {cycle.pageNumber, cycle.mixture.rows},
              cycle.mixture.squares,
              cycle.sums,
              cycle.page));
    }
    parts.put(Part.SEASONS, arrays);
  }

  private static void restore(Parts parts, Seasons seasons) {
    Iterator<double[]> arrays = parts.require(Part.SEASONS).iterator();
    Consumer<double[]> fill =
        target -> System.arraycopy(arrays.next(), 0, target, 0, target.length);
    double[] own = arrays.next();
    seasons.rows = own[0];
    seasons.meanWeight = own[1];
    seasons.remainder = own[2];
    seasons.products = own[3];
    seasons.squares = own[4];
    seasons.baseline.mixture.rows = own[5];
    fill.accept(seasons.baseline.mixture.squares);
    seasons.baseline.mixture.reweigh();
    Stream.of(seasons.baseline.lines).forEach(fill);
    for (Cycle cycle : seasons.cycles) {
      double[] counts = arrays.next();
      cycle.pageNumber = (int) counts[0];
      cycle.mixture.rows = counts[1];
      Stream.of(cycle.mixture.squares, cycle.sums, cycle.page).forEach(fill);
      cycle.mixture.reweigh();
    }
  }

  static Parts toParts(double[] page) {
    return new Parts().put(Part.SEASONS, List.of(page));
  }

  static double[] restorePage(Parts parts) {
    return parts.require(Part.SEASONS).get(0);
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
      seasonsIn(earlier).ifPresent(seasons -> seasons.cycles.forEach(Cycle::discard));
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
