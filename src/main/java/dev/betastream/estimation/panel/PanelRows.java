package dev.betastream.estimation.panel;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.kalman.Moments;
import dev.betastream.model.Model;
import dev.betastream.model.PanelStructure;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import dev.betastream.records.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Takes the place of a panel's method, and only keeps the rows. */
public final class PanelRows implements PanelMethod, PanelMethod.Solution {
  /** Vectors with the response in the intercept's place, and each one's unit and period. */
  public final List<double[]> vectors = new ArrayList<>();

  public final List<String> units = new ArrayList<>();
  public final List<Long> periods = new ArrayList<>();
  public @Nullable CoefficientLayout layout;

  /** Panels whose rows go into the map, by series. */
  public static PanelFactory factory(
      Model model, PanelStructure structure, Map<String, PanelRows> into) {
    return new PanelFactory(
        model, structure, false, series -> into.computeIfAbsent(series, key -> new PanelRows()));
  }

  /**
   * What an estimator makes of these rows, of which there must be some, with none faded.
   *
   * @throws Rejection if it cannot take them all
   */
  public Solution solvedBy(Model model, PanelStructure structure) throws Rejection {
    UnitDesign design = UnitDesign.of(model, false, false);
    PanelTotals totals = new PanelTotals(PanelFactory.methodOf(structure), design.rowBuilder());
    CoefficientLayout widest = requireNonNull(layout);
    Map<String, UnitState> states = new LinkedHashMap<>();
    Period period = null;
    for (int from = 0, to = 0; from < vectors.size(); from = to) {
      List<UnitState> present = new ArrayList<>();
      for (; to < vectors.size() && periods.get(to).equals(periods.get(from)); to++) {
        if (!states.containsKey(units.get(to))) {
          totals.method.admitUnit(states.size() + 1, from == 0);
        }
        present.add(states.computeIfAbsent(units.get(to), name -> new UnitState(name, design)));
      }
      period =
          new Period(
              new Position(periods.get(from), 0),
              widest,
              present,
              vectors.subList(from, to).stream()
                  .map(row -> Arrays.copyOf(row, widest.size()))
                  .toList(),
              totals.units,
              steps -> 1,
              () -> List.copyOf(states.values()));
      totals.method.admit(period);
      totals.absorb(period);
    }
    return totals.method.solve(requireNonNull(period), totals.all);
  }

  @Override
  public List<double[]> absorb(Period period, double fading) {
    vectors.addAll(period.rows());
    period.units().forEach(unit -> units.add(unit.name));
    periods.addAll(Collections.nCopies(period.rows().size(), period.at().step()));
    layout = period.layout();
    return List.of();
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
