package dev.betastream.estimation.panel;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Estimate;
import dev.betastream.records.FitReport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A regression for each unit, with errors that are correlated across units. See {@link
 * SurEquations}.
 */
public final class SeeminglyUnrelatedRegressions implements PanelMethod {
  final PresencePatterns patterns = new PresencePatterns();
  final List<String> names = new ArrayList<>();

  @Override
  public void admit(Period period) throws Rejection {
    long units = period.known() + period.units().stream().filter(unit -> unit.index < 0).count();
    long coefficients =
        units
            * Math.max(
                patterns.width(),
                period.rows().stream()
                    .mapToInt(row -> row.length)
                    .reduce(period.width(), Math::max));
    if (coefficients > Limits.SUR_COEFFICIENTS) {
      throw new Rejection(
          Rejection.Reason.TOO_LARGE,
          "SUR can have "
              + Limits.SUR_COEFFICIENTS
              + " coefficients over all units, and this period has "
              + coefficients);
    }
  }

  /** Only the unit that is one too many is refused, once the panel has begun. */
  @Override
  public void admitUnit(int count, boolean firstPeriod) throws Rejection {
    if (!firstPeriod && count * patterns.width() > Limits.SUR_COEFFICIENTS) {
      throw new Rejection(
          Rejection.Reason.TOO_LARGE,
          "SUR can have "
              + Limits.SUR_COEFFICIENTS
              + " coefficients over all units, which leaves no room for this one");
    }
  }

  @Override
  public List<double[]> absorb(Period period, double fading) {
    period.units().stream()
        .filter(unit -> unit.index >= period.known())
        .forEach(unit -> names.add(unit.name));
    patterns.add(period, fading);
    return List.of();
  }

  /** Adds Ω to a report. */
  public void describe(FitReport report) {
    report.setNoiseCovariance(
        ResultRecords.rows(new SurEquations(patterns, names.size(), patterns.width()).errors));
    report.setNoiseCovarianceNames(names);
  }

  @Override
  public Solution solve(Period period, CrossProducts all) {
    int units = names.size();
    List<CoefficientLayout> layouts =
        period.everyone().get().stream().map(period::layoutOf).toList();
    int width =
        layouts.stream().mapToInt(CoefficientLayout::size).reduce(patterns.width(), Math::max);
    SurEquations equations = new SurEquations(patterns, units, width);
    SurEquations.Coefficients found = equations.solve();
    return new Solution() {
      @Override
      public void describe(Estimate estimate) {
        int[] order =
            IntStream.range(0, units)
                .flatMap(
                    u ->
                        Arrays.stream(PanelCoefficients.inOrder(layouts.get(u), true))
                            .map(c -> c * units + u))
                .toArray();
        PanelCoefficients.coefficients(
            estimate,
            found.moments(),
            order,
            a -> names.get(a % units) + ":" + layouts.get(a % units).name(a / units),
            found.isDetermined());
        estimate.setNoiseVariance(
            found.known()
                ? IntStream.range(0, units)
                    .mapToDouble(u -> equations.errors.get(u, u))
                    .filter(variance -> variance > 0)
                    .average()
                    .orElseThrow()
                : null);
        estimate.setDegreesOfFreedom(Math.max(0, Math.round(all.weight()) - order.length));
      }

      @Override
      public UnitCoefficients of(UnitState unit) {
        int[] own =
            IntStream.range(0, layouts.get(unit.index).size())
                .map(c -> c * units + unit.index)
                .toArray();
        double rows = equations.byUnit.get(unit.index).weight();
        double noise = equations.errors.get(unit.index, unit.index);
        double degrees = rows - own.length;
        // The residuals' mean square is too small by what the fit has used up.
        double unbiased = found.known() && noise > 0 && degrees > 0.5 ? rows / degrees : Double.NaN;
        return new UnitCoefficients(
            found.moments().selected(own).scaled(unbiased),
            c -> !found.isDetermined().test(own[c]),
            unbiased * noise,
            degrees);
      }

      @Override
      public @Nullable Within within() {
        return null;
      }
    };
  }
}
