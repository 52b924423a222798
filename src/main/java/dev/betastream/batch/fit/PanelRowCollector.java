package dev.betastream.batch.fit;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.panel.CrossProducts;
import dev.betastream.estimation.panel.PanelMethod;
import dev.betastream.estimation.panel.Period;
import dev.betastream.estimation.panel.UnitState;
import dev.betastream.kalman.Moments;
import dev.betastream.records.Estimate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes the place of a panel's method, and only keeps the rows. */
final class PanelRowCollector implements PanelMethod, PanelMethod.Solution {
  /** Vectors with the response in the intercept's place, and each one's unit and period. */
  final List<double[]> vectors = new ArrayList<>();

  final List<String> units = new ArrayList<>();
  final List<Long> periods = new ArrayList<>();
  @Nullable CoefficientLayout layout;

  @Override
  public void absorb(Period period, double fading) {
    vectors.addAll(period.rows());
    period.units().forEach(unit -> units.add(unit.name));
    periods.addAll(Collections.nCopies(period.rows().size(), period.at().step()));
    layout = period.layout();
  }

  @Override
  public Solution solve(Period period, CrossProducts all) {
    return this;
  }

  @Override
  public void describe(Estimate estimate) {
    // The estimates of this run are not used.
  }

  @Override
  public UnitCoefficients of(UnitState unit) {
    return new UnitCoefficients(
        new Moments(new double[] {Double.NaN}, new double[] {Double.NaN}),
        column -> true,
        Double.NaN,
        0);
  }

  @Override
  public @Nullable Within within() {
    return null;
  }
}
