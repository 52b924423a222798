package dev.betastream.estimation.panel;

import dev.betastream.kalman.Moments;
import dev.betastream.model.PanelStructure;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Estimate;
import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Random effects by Wallace and Hussain's (1969) method, for N units and T periods. The sums of
 * products split into three parts: within (W), between units (Bn) and between periods (Bt).
 * Generalised least squares is least squares on
 *
 * <pre>
 * W + σc² / (σc² + T σa²) Bn + σc² / (σc² + N σb²) Bt
 * </pre>
 *
 * <p>which follows from Monfort's (2020) inverse of the errors' covariance. The three variances
 * come from the same parts of the pooled residuals' sum of squares.
 */
final class ErrorComponents implements PanelMethod {
  private static final String REMEDY =
      "random effects of the periods are streamed for a balanced panel only; use effects: unit, or"
          + " 'betastream fit', which takes any panel";

  private final PanelStructure structure;
  final CrossProducts within = new CrossProducts();
  final CrossProducts periodMeans = new CrossProducts();
  CrossProducts unitMeans = new CrossProducts();

  /** What takes over at the first hole, with effects of the units alone. */
  @Nullable UnbalancedErrorComponents unbalanced;

  ErrorComponents(PanelStructure structure) {
    this.structure = structure;
  }

  @Override
  public void admitUnit(int count, boolean firstPeriod) throws Rejection {
    if (structure.byTime() && !firstPeriod) {
      throw new Rejection(
          Rejection.Reason.BAD_VALUE, "its unit was not in the first period, and " + REMEDY);
    }
  }

  @Override
  public void admit(Period period) throws Rejection {
    if (structure.byTime() && !period.units().isEmpty() && period.units().size() < period.known()) {
      throw new Rejection(
          Rejection.Reason.BAD_VALUE,
          "its period has whole rows for %d of the %d units, and %s"
              .formatted(period.units().size(), period.known(), REMEDY));
    }
  }

  @Override
  public List<double[]> absorb(Period period, double fading) {
    if (unbalanced == null && !period.isBalanced()) {
      unbalanced = UnbalancedErrorComponents.after(this);
    }
    if (unbalanced != null) {
      return unbalanced.absorb(period, fading);
    }
    within.fade(fading);
    periodMeans.fade(fading);
    double[] mean = Period.meanOf(period.rows());
    double[] shared = CrossProducts.minus(mean, periodMeans.mean);
    double share =
        structure.byTime() ? 0 : Math.sqrt(periodMeans.weight() / (periodMeans.weight() + 1));
    periodMeans.addCentred(mean);
    unitMeans = new CrossProducts();
    List<double[]> left = new ArrayList<>();
    for (int row = 0; row < period.rows().size(); row++) {
      UnitState unit = period.units().get(row);
      double[] deviation = CrossProducts.minus(period.rows().get(row), mean);
      double[] own = unit.average(deviation, fading, within);
      left.add(structure.byUnit() ? CrossProducts.plus(own, share, shared) : deviation);
      unitMeans.addCentred(unit.total);
    }
    return left;
  }

  @Override
  public Solution solve(Period period, CrossProducts all) {
    if (unbalanced != null) {
      return unbalanced.solve(period, all);
    }
    int width = period.width();
    double units = unitMeans.weight();
    double periods = periodMeans.weight();
    double[] rounding = NormalEquations.rounding(all, width);
    NormalEquations pooled = new NormalEquations(weighted(width, 1, 1), rounding);
    DMatrixRMaj left = weighted(width, structure.byUnit() ? 0 : 1, structure.byTime() ? 0 : 1);
    double rows =
        (structure.byUnit() ? within.weight() : units * periods)
            * (structure.byTime() ? 1 - 1 / units : 1);
    double noise = pooled.squaresIn(left) / rows;
    double byUnit =
        structure.byUnit()
            ? Math.max(0, pooled.squaresIn(unitMeans.products(width)) / units - noise / periods)
            : 0;
    double byTime =
        structure.byTime()
            ? Math.max(0, pooled.squaresIn(periodMeans.products(width)) / periods - noise / units)
            : 0;
    boolean known = noise > 0 && Double.isFinite(noise) && all.weight() > pooled.rank() + 1;
    double unitWeight = known ? noise / (noise + periods * byUnit) : 1;
    NormalEquations slopes =
        known
            ? new NormalEquations(
                weighted(width, unitWeight, noise / (noise + units * byTime)), rounding)
            : pooled;
    double[] mean = periodMeans.mean(width);
    double meanVariance = (noise + periods * byUnit + units * byTime) / (units * periods);
    double degrees = all.weight() - 1 - slopes.rank();

    return new Solution() {
      @Override
      public void describe(Estimate estimate) {
        PanelCoefficients.withIntercept(
            estimate,
            period.layout(),
            slopes,
            slopes.through(mean, meanVariance, noise),
            mean,
            known);
        estimate.setDegreesOfFreedom(Math.max(0, Math.round(degrees)));
        estimate.setNoiseVariance(known ? noise : null);
        estimate.setUnitVariance(known && structure.byUnit() ? byUnit : null);
        estimate.setTimeVariance(known && structure.byTime() ? byTime : null);
      }

      /** The best linear prediction of the unit's effect shrinks its mean residual. */
      @Override
      public UnitCoefficients of(UnitState unit) {
        double[] level = CrossProducts.plus(mean, known ? 1 - unitWeight : Double.NaN, unit.total);
        double variance =
            byUnit * unitWeight * (1 - 1 / units) + noise / (units * periods) + byTime / periods;
        return new UnitCoefficients(
            slopes.through(level, variance, noise),
            i -> i > 0 && !slopes.determines(i),
            noise + byTime,
            degrees);
      }

      @Override
      public Within within() {
        return new Within(left, Double.isNaN(rows) ? 0 : rows);
      }

      @Override
      public NormalEquations slopes() {
        return slopes;
      }

      /** The best linear prediction again, from the two periods' mean residuals. */
      @Override
      public @Nullable Moments timeEffect(FirstPeriod first) {
        if (!structure.byTime() || !known) {
          return null;
        }
        double share = noise / (noise + units * byTime);
        double[] difference = CrossProducts.minus(Period.meanOf(period.rows()), first.mean());
        return slopes.contrast(
            CrossProducts.plus(new double[width], 1 - share, difference),
            2 * byTime * share,
            noise);
      }
    };
  }

  DMatrixRMaj weighted(int width, double betweenUnits, double betweenPeriods) {
    DMatrixRMaj products = within.products(width);
    CommonOps_DDRM.addEquals(
        products, betweenUnits * periodMeans.weight(), unitMeans.products(width));
    CommonOps_DDRM.addEquals(
        products, betweenPeriods * unitMeans.weight(), periodMeans.products(width));
    return products;
  }
}
