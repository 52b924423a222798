package dev.betastream.estimation.results;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.kalman.Moments;
import dev.betastream.model.Model;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A result's coefficients in the formula's order: the filter's, and any effects among them. */
public final class CoefficientTable {
  private final CoefficientLayout layout;
  private final Moments moments;
  private final List<Effect> effects = new ArrayList<>(0);

  /** Makes a record's entry for one coefficient. */
  public interface Entry<T> {
    T of(String name, @Nullable Double value, @Nullable Double stdError);
  }

  private record Effect(int place, String name, double value, double variance) {}

  public CoefficientTable(CoefficientLayout layout, Moments moments) {
    this.layout = layout;
    this.moments = moments;
  }

  /**
   * Adds an effect that counts as independent of all else. It follows so many of the formula's
   * terms, and the effects that were added before it.
   */
  public void insert(int termsBefore, String name, double value, double variance) {
    effects.add(
        new Effect(layout.coefficientsIn(termsBefore) + effects.size(), name, value, variance));
  }

  public <T> List<T> entries(Entry<T> entry) {
    List<T> entries = new ArrayList<>(layout.size() + effects.size());
    for (int place = 0; place < layout.size(); place++) {
      int i = layout.reported(place);
      entries.add(entryOf(entry, layout.name(i), moments.mean(i), moments.variance(i)));
    }
    for (Effect effect : effects) {
      entries.add(effect.place(), entryOf(entry, effect.name(), effect.value(), effect.variance()));
    }
    return entries;
  }

  /** Null if the model has no covariances written. */
  public @Nullable List<List<@Nullable Double>> covariance(Model model) {
    if (!model.output().covariance()) {
      return null;
    }
    int size = layout.size() + effects.size();
    double[] matrix = new double[size * size];
    for (int i = 0; i < layout.size(); i++) {
      for (int j = 0; j < layout.size(); j++) {
        matrix[amongEffects(i) * size + amongEffects(j)] =
            moments.covariance(layout.reported(i), layout.reported(j));
      }
    }
    for (Effect effect : effects) {
      matrix[effect.place() * (size + 1)] = effect.variance();
    }
    return NullableDoubleList.rowsOf(matrix, size);
  }

  private int amongEffects(int place) {
    int moved = place;
    for (int i = 0; i < effects.size(); i++) {
      moved += effects.get(i).place() <= moved ? 1 : 0;
    }
    return moved;
  }

  private static <T> T entryOf(Entry<T> entry, String name, double value, double variance) {
    return entry.of(name, ResultRecords.known(value), ResultRecords.known(Math.sqrt(variance)));
  }
}
