package dev.betastream.estimation.panel;

import dev.betastream.model.PanelStructure;
import dev.betastream.records.Estimate;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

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
final class ErrorComponents extends BalancedPanelMethod {
  private final PanelStructure structure;
  final CrossProducts within = new CrossProducts();
  final CrossProducts periodMeans = new CrossProducts();
  CrossProducts unitMeans = new CrossProducts();

  ErrorComponents(PanelStructure structure) {
    super(
        "random effects are streamed for a balanced panel only; 'betastream fit' takes any panel");
    this.structure = structure;
  }

  @Override
  public void absorb(Period period, double fading) {
    within.fade(fading);
    periodMeans.fade(fading);
    double[] mean = Period.meanOf(period.rows());
    periodMeans.addCentred(mean);
    unitMeans = new CrossProducts();
    for (int row = 0; row < period.rows().size(); row++) {
      UnitState unit = period.units().get(row);
      unit.average(CrossProducts.minus(period.rows().get(row), mean), fading, within);
      unitMeans.addCentred(unit.total);
    }
  }

  @Override
  public Solution solve(Period period, CrossProducts all) {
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
    boolean interceptKnown =
        IntStream.range(1, width).allMatch(i -> slopes.determines(i) || mean[i] == 0);
    return new Solution() {
      @Override
      public void describe(Estimate estimate) {
        PanelCoefficients.coefficients(
            estimate,
            slopes.through(mean, meanVariance, noise),
            PanelCoefficients.inOrder(period.layout(), true),
            period.layout()::name,
            i -> known && (i == 0 ? interceptKnown : slopes.determines(i)));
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
    };
  }

  private DMatrixRMaj weighted(int width, double betweenUnits, double betweenPeriods) {
    DMatrixRMaj products = within.products(width);
    CommonOps_DDRM.addEquals(
        products, betweenUnits * periodMeans.weight(), unitMeans.products(width));
    CommonOps_DDRM.addEquals(
        products, betweenPeriods * unitMeans.weight(), periodMeans.products(width));
    return products;
  }
}
