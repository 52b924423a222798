package dev.betastream.estimation.panel;

import java.util.Arrays;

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
  public void absorb(Period period, double fading) {
    within.fade(fading);
    double[] mean = Period.meanOf(period.rows());
    for (int row = 0; row < period.rows().size(); row++) {
      UnitState unit = period.units().get(row);
      if (byTime) {
        within.addProduct(CrossProducts.minus(period.rows().get(row), mean), 1);
      } else {
        unit.average(
            CrossProducts.minus(period.rows().get(row), unit.origin),
            period.fadingOf(unit),
            within);
      }
    }
    within.addWeight(byTime ? period.rows().size() - 1 : 0);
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
        byTime);
  }
}
