package dev.betastream.estimation.learning;

import dev.betastream.estimation.observation.ObservationModel;
import dev.betastream.estimation.observation.ObservationModels;
import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.dynamics.ResponseLaw;
import dev.betastream.model.formula.Formula;
import java.util.Collection;

/**
 * How a series learns, as follows from its parameters.
 *
 * @param noise NaN for auto
 * @param tunes whether some variance, phi, theta or centre is auto
 * @param relative whether the noise is auto and every variance is auto or zero, so that the filter
 *     can run with a noise of one and the scale be learnt apart
 * @param leastSquares whether the coefficients are constant and every row counts in full, for good
 * @param hasRival whether random walks whose variances are learnt must compete with a {@link
 *     ConstantRival}
 */
public record LearningPolicy(
    double noise,
    ResponseLaw law,
    ObservationModel observation,
    boolean tunes,
    boolean relative,
    boolean leastSquares,
    boolean damps,
    boolean adapts,
    boolean hasRival) {

  public static LearningPolicy of(FilterSpecification parameters, Formula formula) {
    Collection<CoefficientDynamics> declaredDynamics = parameters.dynamicsIn(formula).values();
    return new LearningPolicy(
        parameters.noise(),
        parameters.law(),
        ObservationModels.of(parameters.law()),
        parameters.law().learnsAutocorrelation()
            || declaredDynamics.stream()
                .anyMatch(each -> !each.isGiven() || Double.isNaN(each.centre(false))),
        Double.isNaN(parameters.noise())
            && declaredDynamics.stream().noneMatch(CoefficientDynamics::hasAbsoluteVariance),
        !parameters.damps() && declaredDynamics.stream().allMatch(CoefficientDynamics::isConstant),
        parameters.damps(),
        parameters.adapts(),
        Double.isNaN(parameters.noise())
            && parameters.law().autocorrelation() == null
            && declaredDynamics.stream().anyMatch(each -> !each.isGiven())
            && declaredDynamics.stream()
                .allMatch(
                    each ->
                        !each.hasAbsoluteVariance()
                            && (each.kind() == CoefficientDynamics.Kind.RANDOM_WALK
                                || each.kind() == CoefficientDynamics.Kind.CONSTANT)));
  }

  boolean learnsNoise() {
    return Double.isNaN(noise);
  }

  boolean learnsDispersion() {
    return Double.isNaN(law.dispersion());
  }

  /** Whether the filter cannot run without a guess at the noise. */
  boolean guessesNoise() {
    return learnsNoise() && !relative;
  }

  /** Whether the noise is learnt freely: with a floor, and from row to row. */
  boolean shapesNoise() {
    return learnsNoise() && !leastSquares;
  }

  /**
   * Whether nothing but the coefficients is learnt, so that the model alone says what is
   * surprising.
   */
  boolean isGiven() {
    return !learnsNoise() && !tunes;
  }

  /** All that is not a number, in six bits. */
  public long flags() {
    return (learnsNoise() ? 1 : 0)
        | (tunes ? 2 : 0)
        | (relative ? 4 : 0)
        | (leastSquares ? 8 : 0)
        | (damps ? 16 : 0)
        | (adapts ? 32 : 0);
  }

  /** Whether the sizes of past regressors and errors have any bearing on what comes. */
  boolean needsScales() {
    return tunes || damps || adapts;
  }

  /** The same parameters, with outliers damped. */
  public LearningPolicy robust() {
    return new LearningPolicy(noise, law, observation, tunes, relative, false, true, true, false);
  }
}
