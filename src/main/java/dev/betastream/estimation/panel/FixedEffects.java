package dev.betastream.estimation.panel;

import dev.betastream.estimation.monitor.TailProbability;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.Moments;
import dev.betastream.records.Estimate;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The within estimator, β = (X' M X)⁻¹ X' M y, where M removes the effects (Balestra 1980). No
 * dummy column is ever built. The test of the effects is F = (pooled RSS − within RSS) / m over the
 * noise variance, where the effects add m parameters.
 */
abstract class FixedEffects implements PanelMethod {
  /**
   * A unit's intercept, or a period's effect, is the residual of this vector.
   *
   * @param variance the intercept's, for a noise of one and known slopes; NaN if it is not
   *     determined
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Level(double[] vector, double variance) {}

  /**
   * What the effects leave.
   *
   * @param references each column's size before anything was subtracted from it
   * @param timeEffect null if there is none
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Absorbed(
      Within within,
      double[] references,
      Function<UnitState, Level> levels,
      @Nullable Function<FirstPeriod, Level> timeEffect) {}

  abstract Absorbed absorbed(Period period);

  @Override
  public final Solution solve(Period period, CrossProducts all) {
    int width = period.width();
    Absorbed left = absorbed(period);
    double[] rounding = NormalEquations.rounding(all, width);
    NormalEquations slopes =
        new NormalEquations(
            left.within().products(),
            IntStream.range(0, width)
                .mapToDouble(i -> Math.max(rounding[i], left.references()[i]))
                .toArray());
    double degrees = left.within().degrees() - slopes.rank();
    double noise = degrees > 0.5 ? slopes.squares() / degrees : Double.NaN;
    return new Solution() {
      @Override
      public void describe(Estimate estimate) {
        PanelCoefficients.coefficients(
            estimate,
            slopes.through(new double[width], 0, noise),
            PanelCoefficients.inOrder(period.layout(), false),
            period.layout()::name,
            slopes::determines);
        estimate.setNoiseVariance(ResultRecords.known(noise));
        estimate.setDegreesOfFreedom(Math.max(0, Math.round(degrees)));
        NormalEquations pooled = new NormalEquations(all.products(width), rounding);
        double effects = all.weight() - 1 - pooled.rank() - degrees;
        double statistic = Math.max(0, pooled.squares() - slopes.squares()) / effects / noise;
        if (effects > 0.5 && Double.isFinite(statistic)) {
          estimate.setEffectsStatistic(statistic);
          estimate.setEffectsPValue(TailProbability.fisher(statistic, effects, degrees));
        }
      }

      @Override
      public UnitCoefficients of(UnitState unit) {
        Level level = left.levels().apply(unit);
        double[] vector = Arrays.copyOf(level.vector(), width);
        vector[0] += Double.isNaN(level.variance()) ? Double.NaN : 0;
        return new UnitCoefficients(
            slopes.through(vector, level.variance() * noise, noise),
            i -> i > 0 && !slopes.determines(i),
            noise,
            degrees);
      }

      @Override
      public Within within() {
        return left.within();
      }

      @Override
      public boolean holdsTimeEffect() {
        return left.timeEffect() != null;
      }

      @Override
      public NormalEquations slopes() {
        return slopes;
      }

      @Override
      public @Nullable Moments timeEffect(FirstPeriod first) {
        if (left.timeEffect() == null) {
          return null;
        }
        Level level = left.timeEffect().apply(first);
        return Double.isNaN(level.variance())
            ? null
            : slopes.contrast(level.vector(), level.variance() * noise, noise);
      }
    };
  }
}
