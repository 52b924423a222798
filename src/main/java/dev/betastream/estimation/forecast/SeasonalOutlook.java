package dev.betastream.estimation.forecast;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.formula.Expression;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** What a series' seasons add to its results. */
public interface SeasonalOutlook {
  /**
   * What is added to the filter's forecast, given that forecast with every regressor at its mean.
   */
  double shift(int ahead, Expression.Inputs step, DoubleSupplier filtersLevel);

  /** A step's noise variance as a multiple of an average step's. */
  double noiseFactor(long slot, long step);

  /** A Gaussian forecast's variance, given the filter's. */
  double variance(int ahead, Expression.Inputs step, double ofFilter);

  /** Puts a step's effects among the filter's coefficients, in the formula's order. */
  <T> void report(
      long slot,
      long step,
      CoefficientLayout layout,
      List<T> coefficients,
      ResultRecords.Entry<T> entry);

  /** The same for their covariance, in which the effects count as independent. */
  @Nullable List<List<@Nullable Double>> widened(
      long slot,
      long step,
      CoefficientLayout layout,
      @Nullable List<List<@Nullable Double>> covariance);
}
