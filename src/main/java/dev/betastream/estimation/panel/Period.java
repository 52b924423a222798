package dev.betastream.estimation.panel;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.kalman.Vectors;
import dev.betastream.model.time.Position;
import java.util.List;
import java.util.function.LongToDoubleFunction;
import java.util.function.Supplier;

/**
 * The usable rows of a period that is closing, as vectors with the response in the intercept's
 * place.
 *
 * @param units by row
 * @param known the number of units that have had a usable row before
 * @param fading by what factor the weight of what is so many steps old falls
 * @param everyone loads all units that have had a usable row, this period's included
 */
public record Period(
    Position at,
    CoefficientLayout layout,
    List<UnitState> units,
    List<double[]> rows,
    int known,
    LongToDoubleFunction fading,
    Supplier<List<UnitState>> everyone) {

  int width() {
    return layout.size();
  }

  /** The panel's layout, or that of the unit's own formula. */
  CoefficientLayout layoutOf(UnitState unit) {
    return unit.design.isOwn() ? unit.history.layout() : layout;
  }

  /** Whether it has just the units of the periods before it, once its new ones have their index. */
  boolean isBalanced() {
    return known == 0
        || (units.size() == known && units.stream().allMatch(unit -> unit.index < known));
  }

  /** The mean of some of the period's vectors, which is exact for a column that does not vary. */
  static double[] meanOf(List<double[]> vectors) {
    double[] sum = new double[vectors.get(0).length];
    vectors.forEach(
        vector -> Vectors.addMultiple(sum, 1, CrossProducts.minus(vector, vectors.get(0))));
    return CrossProducts.plus(vectors.get(0), 1.0 / vectors.size(), sum);
  }

  double fadingOf(UnitState unit) {
    return fading.applyAsDouble(at.step() - unit.lastStep);
  }
}
