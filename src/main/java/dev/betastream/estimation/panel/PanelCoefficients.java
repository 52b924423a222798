package dev.betastream.estimation.panel;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.results.NullableDoubleList;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.Moments;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Puts a panel's coefficients into an estimate. */
final class PanelCoefficients {
  private PanelCoefficients() {}

  /** The chosen entries of some moments, which are null where they are not determined. */
  static void coefficients(
      Estimate estimate,
      Moments moments,
      int[] chosen,
      IntFunction<String> names,
      IntPredicate determined) {
    List<Coefficient> coefficients = new ArrayList<>();
    List<List<@Nullable Double>> covariance = new ArrayList<>();
    for (int i : chosen) {
      boolean known = determined.test(i);
      coefficients.add(
          new Coefficient(
              names.apply(i),
              known ? ResultRecords.known(moments.mean(i)) : null,
              known ? ResultRecords.known(Math.sqrt(moments.variance(i))) : null));
      covariance.add(
          NullableDoubleList.of(
              chosen.length,
              j ->
                  known && determined.test(chosen[j])
                      ? moments.covariance(i, chosen[j])
                      : Double.NaN));
    }
    estimate.setCoefficients(coefficients);
    estimate.setCovariance(covariance);
  }

  /** An intercept, which is determined if no absorbed regressor has a mean, and then the slopes. */
  static void withIntercept(
      Estimate estimate,
      CoefficientLayout layout,
      NormalEquations slopes,
      Moments moments,
      double[] mean,
      boolean known) {
    boolean interceptKnown =
        IntStream.range(1, layout.size()).allMatch(i -> slopes.determines(i) || mean[i] == 0);
    coefficients(
        estimate,
        moments,
        inOrder(layout, true),
        layout::name,
        i -> known && (i == 0 ? interceptKnown : slopes.determines(i)));
  }

  /** In formula order; the intercept is the layout's first coefficient. */
  static int[] inOrder(CoefficientLayout layout, boolean withIntercept) {
    return IntStream.range(0, layout.size())
        .map(layout::reported)
        .filter(i -> withIntercept || i > 0)
        .toArray();
  }
}
