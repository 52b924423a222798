package dev.betastream.estimation.panel;

import dev.betastream.kalman.SweepOperator;
import dev.betastream.kalman.Vectors;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/**
 * Fixed effects of both units and periods, exact for any pattern of absences.
 *
 * <p>Each period's effect is absorbed as it closes. That leaves the units' effects with normal
 * equations C a = B, where a unit's row of B sums its vectors less their periods' means. Units that
 * have been present in the same periods form a cohort, within which C is a multiple of the
 * identity. So only a matrix over cohorts is kept and solved, and a balanced panel has one cohort.
 */
final class TwoWayFixedEffects extends FixedEffects {
  /** The sums about the periods' means, and as weight the rows less the periods. */
  final CrossProducts aboutPeriods = new CrossProducts();

  /** For two cohorts, the sum of one over the size of each period that had both. */
  final CrossProducts together = new CrossProducts();

  /** By cohort: its units, and the weight of its periods and of their squares. */
  double[] sizes = new double[0];

  double[] periods = new double[0];
  double[] squaredPeriods = new double[0];

  @Override
  public void admitUnit(int count, boolean firstPeriod) throws Rejection {
    if (count > Limits.TWO_WAY_UNITS) {
      throw new Rejection(
          Rejection.Reason.TOO_LARGE,
          "with both effects a panel can have " + Limits.TWO_WAY_UNITS + " units");
    }
  }

  @Override
  public void admit(Period period) throws Rejection {
    long added =
        presentByCohort(period).entrySet().stream()
            .filter(present -> splits(present.getKey(), present.getValue().size()))
            .count();
    if (sizes.length + added > Limits.COHORTS) {
      throw new Rejection(
          Rejection.Reason.TOO_LARGE,
          "with this period the units would have over "
              + Limits.COHORTS
              + " patterns of absence, which is the most that both effects allow; use effects:"
              + " unit");
    }
  }

  @Override
  public List<double[]> absorb(Period period, double fading) {
    presentByCohort(period)
        .forEach(
            (cohort, units) -> {
              if (splits(cohort, units.size())) {
                split(cohort, units);
              }
            });
    aboutPeriods.fade(fading);
    together.fade(fading);
    List<double[]> rows = countedFromOrigins(period);
    double[] mean = Period.meanOf(rows);
    double[] present = new double[sizes.length];
    List<double[]> left = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      UnitState unit = period.units().get(row);
      double[] deviation = CrossProducts.minus(rows.get(row), mean);
      aboutPeriods.addProduct(deviation, 1);
      double past = periods[unit.cohort] * fading;
      left.add(
          CrossProducts.plus(
              new double[deviation.length],
              Math.sqrt(past / (past + 1)),
              CrossProducts.plus(
                  deviation, past > 0 ? -period.fadingOf(unit) / past : 0, unit.total)));
      unit.total = CrossProducts.plus(deviation, period.fadingOf(unit), unit.total);
      present[unit.cohort] = 1;
    }
    aboutPeriods.addWeight(rows.size() - 1);
    together.addProduct(present, 1.0 / rows.size());
    Arrays.setAll(periods, g -> periods[g] * fading + present[g]);
    Arrays.setAll(squaredPeriods, g -> squaredPeriods[g] * fading * fading + present[g]);
    double[] shared = Period.meanOf(left);
    return left.stream().map(each -> CrossProducts.minus(each, shared)).toList();
  }

  @Override
  Absorbed absorbed(Period period) {
    int width = period.width();
    int cohorts = sizes.length;
    List<UnitState> units = period.everyone().get();
    long latest = units.stream().mapToLong(unit -> unit.lastStep).max().orElse(0);
    Function<UnitState, double[]> totalOf =
        unit ->
            CrossProducts.plus(
                new double[width],
                period.fading().applyAsDouble(latest - unit.lastStep),
                unit.total);
    double[][] totals = new double[cohorts][width];
    units.forEach(unit -> Vectors.addMultiple(totals[unit.cohort], 1, totalOf.apply(unit)));

    DMatrixRMaj left = aboutPeriods.products(width);
    double[] references = IntStream.range(0, width).mapToDouble(i -> left.get(i, i)).toArray();
    Function<UnitState, double[]> contrastOf =
        unit ->
            CrossProducts.plus(totalOf.apply(unit), -1 / sizes[unit.cohort], totals[unit.cohort]);
    units.stream()
        .filter(unit -> periods[unit.cohort] > 1e-100)
        .forEach(
            unit ->
                CrossProducts.addProduct(left, contrastOf.apply(unit), -1 / periods[unit.cohort]));

    DMatrixRMaj normal = together.products(cohorts);
    double[] scales = IntStream.range(0, cohorts).mapToDouble(g -> sizes[g] * periods[g]).toArray();
    Arrays.setAll(
        normal.data,
        cell ->
            (cell / cohorts == cell % cohorts ? scales[cell / cohorts] : 0)
                - normal.data[cell] * sizes[cell / cohorts] * sizes[cell % cohorts]);
    SweepOperator sweep = new SweepOperator(normal, scales);
    double[][] effects = new double[width][];
    Arrays.setAll(
        effects, i -> sweep.solve(Arrays.stream(totals).mapToDouble(total -> total[i]).toArray()));
    for (int cell = 0; cell < width * width; cell++) {
      for (int g = 0; g < cohorts; g++) {
        left.data[cell] -= totals[g][cell / width] * effects[cell % width][g];
      }
    }
    // Each unit's effect costs one degree of freedom, or less once its rows have faded.
    double spent =
        IntStream.range(0, cohorts)
            .filter(g -> periods[g] > 1e-100)
            .mapToDouble(g -> sizes[g] * squaredPeriods[g] / periods[g])
            .sum();
    double degrees =
        aboutPeriods.weight()
            - spent * (1 - (double) (cohorts - sweep.rank()) / Math.max(1, units.size()));

    double[] shares = new double[cohorts];
    period.units().forEach(unit -> shares[unit.cohort] += 1.0 / period.units().size());
    double[] now =
        period.rows().isEmpty() ? new double[width] : Period.meanOf(countedFromOrigins(period));
    Map<Integer, Level> ofCohorts = new HashMap<>();
    // The period's effect, plus a contrast of the cohorts' effects.
    BiFunction<double[], Double, Level> withCohorts =
        (weights, ownVariance) -> {
          double[] contrast = CrossProducts.minus(weights, shares);
          double variance =
              1.0 / period.units().size()
                  + ownVariance
                  + Vectors.dot(contrast, sweep.solve(contrast));
          boolean known =
              Double.isFinite(variance)
                  && (Vectors.dot(contrast, contrast) < 1e-20 || sweep.determines(contrast));
          return new Level(
              IntStream.range(0, width)
                  .mapToDouble(i -> now[i] + Vectors.dot(contrast, effects[i]))
                  .toArray(),
              known ? variance : Double.NaN);
        };
    Function<Integer, Level> ofCohort =
        g ->
            withCohorts.apply(
                IntStream.range(0, cohorts).mapToDouble(h -> g == h ? 1 : 0).toArray(),
                (1 - 1 / sizes[g]) / periods[g]);
    return new Absorbed(
        new Within(left, degrees),
        references,
        unit -> {
          Level shared = ofCohorts.computeIfAbsent(unit.cohort, ofCohort);
          return new Level(
              CrossProducts.plus(
                  CrossProducts.plus(
                      shared.vector(), 1 / periods[unit.cohort], contrastOf.apply(unit)),
                  1,
                  unit.origin),
              shared.variance());
        },
        first -> {
          // The first period's rows are their units' origins, so their mean here is zero.
          double[] firstShares = new double[cohorts];
          units.stream()
              .filter(unit -> unit.index < first.size())
              .forEach(unit -> firstShares[unit.cohort] += 1.0 / first.size());
          return withCohorts.apply(firstShares, 1.0 / first.size());
        });
  }

  private boolean splits(int cohort, int present) {
    return cohort < 0 || present < sizes[cohort];
  }

  /** Makes a cohort of some units, with the past of the one that they leave, if any. */
  private void split(int old, List<UnitState> units) {
    int added = sizes.length;
    sizes = Arrays.copyOf(sizes, added + 1);
    periods = Arrays.copyOf(periods, added + 1);
    squaredPeriods = Arrays.copyOf(squaredPeriods, added + 1);
    sizes[added] = units.size();
    units.forEach(unit -> unit.cohort = added);
    if (old >= 0) {
      sizes[old] -= units.size();
      periods[added] = periods[old];
      squaredPeriods[added] = squaredPeriods[old];
      together.copyColumn(old, added);
    }
  }

  private static Map<Integer, List<UnitState>> presentByCohort(Period period) {
    return period.units().stream()
        .collect(Collectors.groupingBy(unit -> unit.cohort, TreeMap::new, Collectors.toList()));
  }

  private static List<double[]> countedFromOrigins(Period period) {
    return IntStream.range(0, period.rows().size())
        .mapToObj(
            row -> CrossProducts.minus(period.rows().get(row), period.units().get(row).origin))
        .toList();
  }
}
