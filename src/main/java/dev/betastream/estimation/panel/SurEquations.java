package dev.betastream.estimation.panel;

import dev.betastream.kalman.Moments;
import dev.betastream.kalman.SweepOperator;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Zellner's (1962) estimator: least squares for each unit, Ω = the residuals' mean products, and
 * then β = (Σ X' Ω⁻¹ X)⁻¹ Σ X' Ω⁻¹ y, in which each period has the part of Ω for the units that it
 * had. Coefficient c of unit u is entry c × units + u.
 */
final class SurEquations {

  final List<CrossProducts> byUnit;

  /** Ω. A unit whose rows are all fitted exactly has zeros, and takes no part. */
  final DMatrixRMaj errors;

  private final PresencePatterns patterns;
  private final int units;
  private final int width;

  /** Coefficients that are not determined have one of the values that would do. */
  record Coefficients(Moments moments, IntPredicate isDetermined, boolean known) {}

  SurEquations(PresencePatterns patterns, int units, int width) {
    this.patterns = patterns;
    this.units = units;
    this.width = width;
    byUnit = patterns.byUnit(units);
    errors = errorCovariance();
  }

  Coefficients solve() {
    int size = units * width;
    DMatrixRMaj normal = new DMatrixRMaj(size, size);
    double[] right = new double[size];
    boolean known = CommonOps_DDRM.trace(errors) > 0;
    for (var pattern : patterns.sums.entrySet()) {
      known &= add(pattern.getKey(), pattern.getValue(), normal, right);
    }
    SweepOperator sweep = new SweepOperator(normal);
    double[] values = sweep.solve(right);
    DMatrixRMaj toCoefficients = CommonOps_DDRM.identity(size);
    boolean[] determined = new boolean[size];
    for (int u = 0; u < units; u++) {
      double[] mean = byUnit.get(u).mean(width);
      values[u] += mean[0];
      determined[u] = known && sweep.determines(u);
      for (int c = 1, a = units + u; c < width; c++, a += units) {
        toCoefficients.set(u, a, -mean[c]);
        values[u] -= mean[c] * values[a];
        determined[a] = known && sweep.determines(a);
        determined[u] &= determined[a] || mean[c] == 0;
      }
    }
    return new Coefficients(
        new Moments(values, sandwich(toCoefficients, sweep.inverse()).data),
        a -> determined[a],
        known);
  }

  /**
   * Adds one pattern's periods to the equations about each unit's mean, where a column of ones
   * takes the response's place. False if its part of Ω is singular.
   */
  private boolean add(
      List<Integer> present, CrossProducts sums, DMatrixRMaj normal, double[] right) {
    int count = present.size();
    int[] own = present.stream().mapToInt(Integer::intValue).toArray();
    SweepOperator weights =
        new SweepOperator(CommonOps_DDRM.extract(errors, own, count, own, count, null));
    DMatrixRMaj inverse = weights.inverse();
    double[] shifts = shifts(present, sums);
    DMatrixRMaj products = productsAbout(sums, shifts);
    for (int a = 0; a < shifts.length; a++) {
      int row = a / count * units + own[a % count];
      for (int b = 0; b < shifts.length; b++) {
        double weight = inverse.get(a % count, b % count);
        double withColumn = a < count ? sums.weight() * shifts[b] : products.get(a, b);
        double withOnes = sums.weight() * (a < count ? 1 : shifts[a]);
        normal.add(
            row, b / count * units + own[b % count], weight * (b < count ? withOnes : withColumn));
        right[row] += b < count ? weight * withColumn : 0;
      }
    }
    return weights.rank() == Arrays.stream(own).filter(u -> errors.get(u, u) > 0).count();
  }

  /**
   * Ω(i,j) = Σ e(i) e(j) / √(n(i) n(j)), summed over the periods that both units had, of the n that
   * each had. Dividing by the shared periods would give matrices near or past singular, and with
   * them standard errors that are far too small.
   */
  private DMatrixRMaj errorCovariance() {
    List<NormalEquations> alone =
        byUnit.stream()
            .map(own -> new NormalEquations(own.products(width), new double[width]))
            .toList();
    DMatrixRMaj covariance = new DMatrixRMaj(units, units);
    double[] periods = new double[units];
    patterns.sums.forEach(
        (present, sums) -> {
          int count = present.size();
          DMatrixRMaj toResiduals = new DMatrixRMaj(count, count * width);
          for (int a = 0; a < toResiduals.numCols; a++) {
            toResiduals.set(
                a % count, a, a < count ? 1 : -alone.get(present.get(a % count)).value(a / count));
          }
          DMatrixRMaj products = sandwich(toResiduals, productsAbout(sums, shifts(present, sums)));
          for (int cell = 0; cell < count * count; cell++) {
            covariance.add(
                present.get(cell / count), present.get(cell % count), products.get(cell));
          }
          present.forEach(u -> periods[u] += sums.weight());
        });
    IntPredicate hasErrors =
        u -> alone.get(u).squares() > 1e-11 * byUnit.get(u).products(width).get(0, 0);
    boolean[] takesPart = new boolean[units];
    IntStream.range(0, units).filter(hasErrors).forEach(u -> takesPart[u] = true);
    Arrays.setAll(
        covariance.data,
        cell ->
            takesPart[cell / units] && takesPart[cell % units]
                ? covariance.get(cell)
                    / Math.sqrt(
                        Math.max(1, periods[cell / units]) * Math.max(1, periods[cell % units]))
                : 0);
    return covariance;
  }

  /** A pattern's means less its units' means over all periods. */
  private double[] shifts(List<Integer> present, CrossProducts sums) {
    int count = present.size();
    double[] shifts = sums.mean(count * width);
    List<double[]> means = present.stream().map(u -> byUnit.get(u).mean(width)).toList();
    Arrays.setAll(shifts, a -> shifts[a] - means.get(a % count)[a / count]);
    return shifts;
  }

  private static DMatrixRMaj productsAbout(CrossProducts sums, double[] shifts) {
    DMatrixRMaj products = sums.products(shifts.length);
    CrossProducts.addProduct(products, shifts, sums.weight());
    return products;
  }

  private static DMatrixRMaj sandwich(DMatrixRMaj outer, DMatrixRMaj inner) {
    return CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(outer, inner, null), outer, null);
  }
}
