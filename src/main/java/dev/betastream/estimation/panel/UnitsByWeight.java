package dev.betastream.estimation.panel;

import dev.betastream.model.limits.Limits;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The sums of a panel's unit means, each weighted by its unit's rows, kept apart by that weight. So
 * a unit that is absent need never be read. Where the groups would outgrow a Kafka record, those of
 * nearly equal weight are joined.
 */
final class UnitsByWeight {
  /** A unit whose rows have faded to this weight is forgotten. */
  private static final double FORGOTTEN = 1e-9;

  /** By the least key in each. A unit's key is the log of its weight, less {@link #logScale}. */
  final NavigableMap<Double, Group> groups = new TreeMap<>();

  /** It falls as weights fade, so that an absent unit's key stays as it is. */
  double logScale;

  static final class Group {
    final CrossProducts means = new CrossProducts();
    double greatestKey;
    int units;

    /** The mean weight of its units. */
    double rows() {
      return means.weight() / units;
    }
  }

  /** Adds a unit, and gives its key. */
  double add(double[] mean, double weight) {
    double key = StrictMath.log(weight) - logScale;
    Map.Entry<Double, Group> holding = holding(key);
    Group group =
        holding != null ? holding.getValue() : groups.computeIfAbsent(key, unused -> new Group());
    group.greatestKey = holding != null ? group.greatestKey : key;
    group.units++;
    group.means.addCentred(mean, weight);
    return key;
  }

  void remove(double key, double[] mean, double weight) {
    Map.Entry<Double, Group> holding = holding(key);
    if (holding == null) {
      return;
    }
    Group group = holding.getValue();
    if (--group.units == 0 || weight >= group.means.weight()) {
      groups.remove(holding.getKey());
    } else {
      group.means.addCentred(mean, -weight);
    }
  }

  void fade(double factor) {
    logScale += StrictMath.log(Math.max(factor, FORGOTTEN * FORGOTTEN));
    groups.values().forEach(group -> group.means.fade(factor));
    groups.values().removeIf(group -> group.rows() < FORGOTTEN);
  }

  /** Joins the groups within ever wider bands of keys, until they can be stored. */
  void compact(int width) {
    int most = Math.max(2, Limits.PANEL_NUMBERS / 2 / ((width + 2) * (width + 3) / 2));
    for (double band = 1.0 / 4096; groups.size() > most; band *= 2) {
      Map.Entry<Double, Group> kept = null;
      for (var entries = groups.entrySet().iterator(); entries.hasNext(); ) {
        Map.Entry<Double, Group> next = entries.next();
        if (kept != null && next.getValue().greatestKey - kept.getKey() < band) {
          kept.getValue().means.addAll(next.getValue().means, 1);
          kept.getValue().units += next.getValue().units;
          kept.getValue().greatestKey = next.getValue().greatestKey;
          entries.remove();
        } else {
          kept = Map.entry(next.getKey(), next.getValue());
        }
      }
    }
  }

  /** All units together, with each one's weight multiplied by a function of that weight. */
  CrossProducts weighted(DoubleUnaryOperator factor) {
    CrossProducts all = new CrossProducts();
    groups.values().forEach(group -> all.addAll(group.means, factor.applyAsDouble(group.rows())));
    return all;
  }

  private Map.@Nullable Entry<Double, Group> holding(double key) {
    Map.Entry<Double, Group> below = groups.floorEntry(key);
    return below != null && key <= below.getValue().greatestKey ? below : null;
  }
}
