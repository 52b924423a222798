package dev.betastream.estimation.panel;

import dev.betastream.kalman.Moments;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Estimate;
import java.util.List;
import java.util.function.IntPredicate;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/** One way to estimate a panel from running sums. */
public interface PanelMethod {
  /** May refuse a new unit, which would bring the panel to this count. */
  default void admitUnit(int count, boolean firstPeriod) throws Rejection {}

  /**
   * Refuses a whole period that it could not take exactly. Nothing has changed yet. A period with
   * no usable row comes here too, since it can bring new levels.
   */
  default void admit(Period period) throws Rejection {}

  /**
   * Takes in a period with at least one row, after fading its sums by a factor.
   *
   * @return for each row, what the effects so far leave of it; nothing if there are no common
   *     slopes
   */
  List<double[]> absorb(Period period, double fading);

  /**
   * The estimates as they stand, in a period that may have had no rows.
   *
   * @param all the sums of all rows about their mean
   */
  Solution solve(Period period, CrossProducts all);

  /** Coefficients, and what else is known. */
  interface Solution {
    /** Sets the coefficients, their covariance and the variances. */
    void describe(Estimate estimate);

    /** A unit's intercept and slopes, and its noise in a coming period. */
    UnitCoefficients of(UnitState unit);

    /**
     * The sums left by the effects, with their degrees of freedom; null if there are no common
     * slopes.
     */
    @Nullable Within within();

    /** The equations of the common slopes, if there are any. */
    default @Nullable NormalEquations slopes() {
      return null;
    }

    /** The period's effect less the first period's; null if there are no time effects. */
    default @Nullable Moments timeEffect(FirstPeriod first) {
      return null;
    }

    /** Whether the effect of the latest period is in the intercepts. */
    default boolean holdsTimeEffect() {
      return false;
    }
  }

  /**
   * One unit's coefficients.
   *
   * @param isAbsorbed whether a coefficient's value here is only one of many that would do
   */
  record UnitCoefficients(
      Moments coefficients, IntPredicate isAbsorbed, double noise, double degrees) {}

  /** The reference of the time effects. Its units are those with an index below its size. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record FirstPeriod(long step, int size, double[] mean) {}

  /** Sums of products, and the rows that they are worth. */
  record Within(DMatrixRMaj products, double degrees) {}
}
