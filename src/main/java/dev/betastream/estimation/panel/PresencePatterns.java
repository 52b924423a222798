package dev.betastream.estimation.panel;

import static java.util.Objects.requireNonNull;

import dev.betastream.model.limits.Limits;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The sums of products of every unit's columns with every other's, kept apart for each set of units
 * that has been present together. Where they would outgrow a Kafka record, the set with the fewest
 * periods is split into single units, which loses only those periods' correlations.
 */
final class PresencePatterns {
  /** By the units' indexes, in order. Column c of the unit at place p is entry c × units + p. */
  final Map<List<Integer>, CrossProducts> sums = new LinkedHashMap<>();

  void add(Period period, double fading) {
    sums.values().forEach(each -> each.fade(fading));
    sums.values().removeIf(each -> each.weight() == 0);
    List<Integer> present = period.units().stream().map(unit -> unit.index).sorted().toList();
    double[] vector = new double[present.size() * period.rows().get(0).length];
    for (int row = 0; row < present.size(); row++) {
      int place = Collections.binarySearch(present, period.units().get(row).index);
      for (int c = 0; c < period.rows().get(row).length; c++) {
        vector[c * present.size() + place] = period.rows().get(row)[c];
      }
    }
    sums.computeIfAbsent(present, key -> new CrossProducts()).addCentred(vector);
    while (numbers() > Limits.PANEL_NUMBERS) {
      split(
          sums.entrySet().stream()
              .filter(each -> each.getKey().size() > 1)
              .min(Comparator.comparingDouble(each -> each.getValue().weight()))
              .orElseThrow()
              .getKey());
    }
  }

  /** The most columns that a unit has had. */
  int width() {
    return sums.entrySet().stream()
        .mapToInt(each -> each.getValue().mean.length / each.getKey().size())
        .max()
        .orElse(1);
  }

  /** Each unit's own sums, over all its periods. */
  List<CrossProducts> byUnit(int units) {
    List<CrossProducts> own = Stream.generate(CrossProducts::new).limit(units).toList();
    sums.forEach(
        (present, all) -> {
          for (int place = 0; place < present.size(); place++) {
            own.get(present.get(place)).addAll(columnsOf(all, place, present.size()), 1);
          }
        });
    return own;
  }

  private long numbers() {
    return sums.values().stream()
        .mapToLong(each -> (each.mean.length + 2L) * (each.mean.length + 2) / 2)
        .sum();
  }

  private void split(List<Integer> present) {
    CrossProducts all = requireNonNull(sums.remove(present));
    for (int place = 0; place < present.size(); place++) {
      sums.computeIfAbsent(List.of(present.get(place)), key -> new CrossProducts())
          .addAll(columnsOf(all, place, present.size()), 1);
    }
  }

  private static CrossProducts columnsOf(CrossProducts all, int place, int units) {
    return all.selected(
        IntStream.range(0, all.mean.length / units).map(c -> c * units + place).toArray());
  }
}
