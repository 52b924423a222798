package dev.betastream.estimation.panel;

import dev.betastream.records.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Random effects of the units, where unit i has T(i) rows and n is their sum. With m(i) its mean, W
 * the sums of products within units, B = Σ T m m', S = Σ T² m m' and A = (W + B)⁻¹, the pooled
 * residuals' sums of squares within and between units have the expectations
 *
 * <pre>
 * (n − N − tr AW) σc² + tr(AWAS) σa²
 * (N − tr AB) σc² + (n − 2 tr AS + tr ABAS) σa²
 * </pre>
 *
 * <p>which give the two variances (Wallace and Hussain 1969; Baltagi and Chang 1994). Generalised
 * least squares is then least squares on W + Σ T m m' σc² / (σc² + T σa²).
 */
final class UnbalancedErrorComponents implements PanelMethod {
  final CrossProducts within = new CrossProducts();
  final UnitsByWeight byWeight = new UnitsByWeight();

  /** What the units' means are counted from. */
  double[] origin = new double[0];

  private record Variances(double noise, double byUnit) {
    /** The share of its rows' weight that a unit's mean keeps. */
    double share(double rows) {
      return noise / (noise + rows * byUnit);
    }
  }

  /** Goes on from a panel that has been balanced so far, whose units all have the key zero. */
  static UnbalancedErrorComponents after(ErrorComponents balanced) {
    UnbalancedErrorComponents method = new UnbalancedErrorComponents();
    double periods = balanced.periodMeans.weight();
    method.origin = balanced.periodMeans.mean;
    method.within.addWeight(balanced.within.weight());
    method.within.addProducts(balanced.weighted(method.origin.length, 0, 1));
    UnitsByWeight.Group all = new UnitsByWeight.Group();
    all.units = (int) balanced.unitMeans.weight();
    all.means.addAll(balanced.unitMeans, periods);
    method.byWeight.groups.put(0.0, all);
    method.byWeight.logScale = StrictMath.log(periods);
    return method;
  }

  @Override
  public List<double[]> absorb(Period period, double fading) {
    within.fade(fading);
    byWeight.fade(fading);
    for (UnitState unit : period.units()) {
      if (unit.weight > 0) {
        byWeight.remove(unit.weightKey, unit.total, unit.weight * period.fadingOf(unit));
      }
    }
    List<double[]> left = new ArrayList<>();
    for (int row = 0; row < period.rows().size(); row++) {
      UnitState unit = period.units().get(row);
      left.add(
          unit.average(
              CrossProducts.minus(period.rows().get(row), origin), period.fadingOf(unit), within));
      unit.weightKey = byWeight.add(unit.total, unit.weight);
    }
    byWeight.compact(period.width());
    return left;
  }

  @Override
  public Solution solve(Period period, CrossProducts all) {
    int width = period.width();
    double[] rounding = NormalEquations.rounding(all, width);
    NormalEquations pooled = all.leastSquares(width);
    Variances variances = variances(pooled, width, rounding);
    double noise = variances.noise();
    boolean known =
        noise > 0
            && Double.isFinite(noise + variances.byUnit())
            && all.weight() > pooled.rank() + 1;
    CrossProducts between = byWeight.weighted(rows -> known ? variances.share(rows) : 1);
    NormalEquations slopes =
        new NormalEquations(
            CommonOps_DDRM.add(within.products(width), between.products(width), null), rounding);
    double[] mean = CrossProducts.plus(between.mean(width), 1, origin);
    double meanVariance = noise / between.weight();
    double degrees = all.weight() - 1 - slopes.rank();
    return new Solution() {
      @Override
      public void describe(Estimate estimate) {
        PanelCoefficients.withIntercept(
            estimate,
            period.layout(),
            slopes,
            slopes.through(mean, meanVariance, noise),
            all.mean(width),
            known);
        estimate.setDegreesOfFreedom(Math.max(0, Math.round(degrees)));
        estimate.setNoiseVariance(known ? noise : null);
        estimate.setUnitVariance(known ? variances.byUnit() : null);
      }

      /** The best linear prediction of the unit's effect shrinks its mean residual. */
      @Override
      public UnitCoefficients of(UnitState unit) {
        double share = known ? variances.share(unit.weight * period.fadingOf(unit)) : Double.NaN;
        double[] level =
            CrossProducts.plus(
                mean,
                1 - share,
                CrossProducts.minus(Arrays.copyOf(unit.total, width), between.mean(width)));
        return new UnitCoefficients(
            slopes.through(level, share * (variances.byUnit() + share * meanVariance), noise),
            i -> i > 0 && !slopes.determines(i),
            noise,
            degrees);
      }

      @Override
      public Within within() {
        return new Within(within.products(width), within.weight());
      }

      @Override
      public NormalEquations slopes() {
        return slopes;
      }
    };
  }

  /** All sums are about the mean of all rows, so the intercept's share of each trace is apart. */
  private Variances variances(NormalEquations pooled, int width, double[] rounding) {
    CrossProducts between = byWeight.weighted(rows -> 1);
    CrossProducts squared = byWeight.weighted(rows -> rows);
    DMatrixRMaj s = squared.products(width);
    CrossProducts.addProduct(
        s, CrossProducts.minus(squared.mean(width), between.mean(width)), squared.weight());
    DMatrixRMaj aw = times(pooled.inverse(), within.products(width));
    DMatrixRMaj ab = times(pooled.inverse(), between.products(width));
    DMatrixRMaj as = times(pooled.inverse(), s);
    double rows = between.weight();
    double noiseWithin = within.weight() - CommonOps_DDRM.trace(aw);
    double effectWithin = CommonOps_DDRM.trace(times(aw, as));
    double noiseBetween = rows - within.weight() - 1 - CommonOps_DDRM.trace(ab);
    double effectBetween =
        rows
            - squared.weight() / rows
            - 2 * CommonOps_DDRM.trace(as)
            + CommonOps_DDRM.trace(times(ab, as));
    double squaresWithin = pooled.squaresIn(within.products(width));
    double squaresBetween = pooled.squaresIn(between.products(width));
    double determinant = noiseWithin * effectBetween - effectWithin * noiseBetween;
    double noise = (squaresWithin * effectBetween - effectWithin * squaresBetween) / determinant;
    if (!(noise > 0)) {
      // A noise of zero would claim exact slopes, so the within estimator's stands in.
      NormalEquations alone = new NormalEquations(within.products(width), rounding);
      noise = alone.squares() / (within.weight() - alone.rank());
    }
    return new Variances(
        noise,
        Math.max(0, (noiseWithin * squaresBetween - noiseBetween * squaresWithin) / determinant));
  }

  private static DMatrixRMaj times(DMatrixRMaj left, DMatrixRMaj right) {
    return CommonOps_DDRM.mult(left, right, null);
  }
}
