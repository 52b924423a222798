package dev.betastream.estimation.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Fixed effects of the units or of the periods. A row costs the same however many units there are.
 */
final class OneWayFixedEffects extends FixedEffects {
  private final boolean byTime;
  final CrossProducts within = new CrossProducts();

  OneWayFixedEffects(boolean byTime) {
    this.byTime = byTime;
  }

  @Override
  public List<double[]> absorb(Period period, double fading) {
    within.fade(fading);
    double[] mean = Period.meanOf(period.rows());
    List<double[]> left = new ArrayList<>();
    for (int row = 0; row < period.rows().size(); row++) {
      UnitState unit = period.units().get(row);
      if (byTime) {
        left.add(CrossProducts.minus(period.rows().get(row), mean));
        within.addProduct(left.get(row), 1);
      } else {
        left.add(
            unit.average(
                CrossProducts.minus(period.rows().get(row), unit.origin),
                period.fadingOf(unit),
                within));
      }
    }
    within.addWeight(byTime ? period.rows().size() - 1 : 0);
    return left;
  }

  @Override
  Absorbed absorbed(Period period) {
    int width = period.width();
    Level ofPeriod =
        period.rows().isEmpty()
            ? new Level(new double[width], Double.NaN)
            : new Level(Period.meanOf(period.rows()), 1.0 / period.rows().size());
    return new Absorbed(
        new Within(within.products(width), within.weight()),
        new double[width],
        unit ->
            byTime
                ? ofPeriod
                : new Level(
                    CrossProducts.plus(Arrays.copyOf(unit.total, width), 1, unit.origin),
                    unit.squaredWeight / unit.weight / unit.weight),
        !byTime
            ? null
            : first ->
                new Level(
                    CrossProducts.minus(ofPeriod.vector(), first.mean()),
                    ofPeriod.variance() + 1.0 / first.size()));
  }
}
