package dev.betastream.estimation.panel;

import dev.betastream.kalman.Moments;
import dev.betastream.kalman.SweepOperator;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Zellner's (1962) estimator: least squares for each unit, Ω = the residuals' products over T, and
 * then β = (X' (Ω⁻¹ ⊗ I) X)⁻¹ X' (Ω⁻¹ ⊗ I) y. All three follow from the products of every unit's
 * columns with every other's. Column c of unit u is entry c × units + u, so that a new factor level
 * only adds entries.
 */
final class SeeminglyUnrelatedRegressions extends BalancedPanelMethod {
  final CrossProducts stacked = new CrossProducts();
  final List<String> names = new ArrayList<>();

  SeeminglyUnrelatedRegressions() {
    super(
        "SUR needs every unit in every period; 'betastream fit' on a regression with the unit as"
            + " its series fits each alone");
  }

  @Override
  public void admit(Period period) throws Rejection {
    super.admit(period);
    int coefficients = Math.max(period.known(), period.units().size()) * period.width();
    if (coefficients > Limits.SUR_COEFFICIENTS) {
      throw new Rejection(
          Rejection.Reason.TOO_LARGE,
          "SUR can have "
              + Limits.SUR_COEFFICIENTS
              + " coefficients over all units, and this period has "
              + coefficients);
    }
  }

  @Override
  public void absorb(Period period, double fading) {
    if (names.isEmpty()) {
      period.units().forEach(unit -> names.add(unit.name));
    }
    double[] vector = new double[names.size() * period.width()];
    for (int row = 0; row < names.size(); row++) {
      for (int c = 0; c < period.width(); c++) {
        vector[c * names.size() + period.units().get(row).index] = period.rows().get(row)[c];
      }
    }
    stacked.fade(fading);
    stacked.addCentred(vector);
  }

  @Override
  public Solution solve(Period period, CrossProducts all) {
    int units = names.size();
    int width = period.width();
    int size = units * width;
    DMatrixRMaj products = stacked.products(size);
    double[] mean = stacked.mean(size);
    DMatrixRMaj errors = errorCovariance(products, units, width);
    SweepOperator weights =
        new SweepOperator(
            errors,
            IntStream.range(0, units)
                .mapToDouble(u -> products.get(u, u) / stacked.weight())
                .toArray());
    boolean known = units > 0 && weights.rank() == units;
    DMatrixRMaj inverse = weights.inverse();

    // The intercepts drop out of the centred sums, so their entries stay empty until the end.
    DMatrixRMaj normal = new DMatrixRMaj(size, size);
    double[] right = new double[size];
    for (int a = units; a < size; a++) {
      for (int b = 0; b < size; b++) {
        double entry = inverse.get(a % units, b % units) * products.get(a, b);
        normal.set(a, b, b < units ? 0 : entry);
        right[a] += b < units ? entry : 0;
      }
    }
    SweepOperator sweep = new SweepOperator(normal);
    DMatrixRMaj toCoefficients = CommonOps_DDRM.identity(size);
    double[] values = sweep.solve(right);
    DMatrixRMaj centred = sweep.inverse();
    for (int a = 0; a < size; a++) {
      if (a < units) {
        values[a] = mean[a];
      } else {
        toCoefficients.set(a % units, a, -mean[a]);
        values[a % units] -= mean[a] * values[a];
      }
    }
    CommonOps_DDRM.divide(errors, stacked.weight(), inverse);
    CommonOps_DDRM.insert(inverse, centred, 0, 0);
    Moments moments =
        new Moments(
            values,
            CommonOps_DDRM.multTransB(
                    CommonOps_DDRM.mult(toCoefficients, centred, null), toCoefficients, null)
                .data);
    boolean[] determined = new boolean[size];
    for (int a = size - 1; a >= 0; a--) {
      determined[a] =
          known
              && (a >= units
                  ? sweep.determines(a)
                  : IntStream.iterate(a + units, b -> b < size, b -> b + units)
                      .allMatch(b -> determined[b] || mean[b] == 0));
    }
    return new Solution() {
      @Override
      public void describe(Estimate estimate) {
        int[] order =
            IntStream.range(0, units)
                .flatMap(
                    u ->
                        Arrays.stream(PanelCoefficients.inOrder(period.layout(), true))
                            .map(c -> c * units + u))
                .toArray();
        PanelCoefficients.coefficients(
            estimate,
            moments,
            order,
            a -> names.get(a % units) + ":" + period.layout().name(a / units),
            a -> determined[a]);
        estimate.setNoiseVariance(known ? CommonOps_DDRM.trace(errors) / units : null);
        estimate.setDegreesOfFreedom(Math.max(0, Math.round(all.weight()) - size));
      }

      @Override
      public UnitCoefficients of(UnitState unit) {
        int[] own = IntStream.range(0, width).map(c -> c * units + unit.index).toArray();
        double degrees = stacked.weight() - width;
        // The residuals' mean square is too small by what the fit has used up.
        double unbiased = degrees > 0.5 ? stacked.weight() / degrees : Double.NaN;
        Moments mine =
            new Moments(
                Arrays.stream(own).mapToDouble(a -> known ? moments.mean(a) : Double.NaN).toArray(),
                Arrays.stream(own)
                    .boxed()
                    .flatMapToDouble(
                        a ->
                            Arrays.stream(own)
                                .mapToDouble(b -> unbiased * moments.covariance(a, b)))
                    .toArray());
        return new UnitCoefficients(
            mine, c -> !determined[own[c]], unbiased * errors.get(unit.index, unit.index), degrees);
      }

      @Override
      public @Nullable Within within() {
        return null;
      }
    };
  }

  private DMatrixRMaj errorCovariance(DMatrixRMaj products, int units, int width) {
    DMatrixRMaj toResiduals = new DMatrixRMaj(units, units * width);
    for (int u = 0; u < units; u++) {
      int unit = u;
      int[] own = IntStream.range(0, width).map(c -> c * units + unit).toArray();
      NormalEquations alone =
          new NormalEquations(
              CommonOps_DDRM.extract(products, own, width, own, width, null), new double[width]);
      IntStream.range(0, width)
          .forEach(c -> toResiduals.set(unit, own[c], c == 0 ? 1 : -alone.value(c)));
    }
    DMatrixRMaj errors =
        CommonOps_DDRM.multTransB(
            CommonOps_DDRM.mult(toResiduals, products, null), toResiduals, null);
    CommonOps_DDRM.divide(errors, Math.max(1, stacked.weight()));
    return errors;
  }
}
