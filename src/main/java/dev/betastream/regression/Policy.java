package dev.betastream.regression;

import dev.betastream.model.Formula;
import dev.betastream.model.Motion;
import dev.betastream.model.Specification;
import java.util.Collection;

/**
 * How a series learns, as follows from its parameters.
 *
 * @param noise NaN for auto
 * @param tunes whether some variance, phi or theta is auto
 * @param relative whether the noise is auto and every variance is auto or zero, so that the filter
 *     can run with a noise of one and the scale be learnt apart
 * @param leastSquares whether the coefficients are constant and every row counts in full, for good
 */
record Policy(
    double noise,
    boolean tunes,
    boolean relative,
    boolean leastSquares,
    boolean damps,
    boolean adapts) {

  static Policy of(Specification parameters, Formula formula) {
    Collection<Motion> motions = parameters.motionsIn(formula).values();
    return new Policy(
        parameters.noise(),
        !motions.stream().allMatch(Motion::isGiven),
        Double.isNaN(parameters.noise()) && motions.stream().noneMatch(Motion::hasAbsoluteVariance),
        !parameters.damps() && motions.stream().allMatch(Motion::isConstant),
        parameters.damps(),
        parameters.adapts());
  }

  boolean learnsNoise() {
    return Double.isNaN(noise);
  }

  /** Whether the filter cannot run without a guess at the noise. */
  boolean guessesNoise() {
    return learnsNoise() && !relative;
  }

  /** All that is not a number, in six bits. */
  long flags() {
    return (learnsNoise() ? 1 : 0)
        | (tunes ? 2 : 0)
        | (relative ? 4 : 0)
        | (leastSquares ? 8 : 0)
        | (damps ? 16 : 0)
        | (adapts ? 32 : 0);
  }

  /** Whether the sizes of past regressors and errors have any bearing on what comes. */
  boolean needsSizes() {
    return tunes || damps || adapts;
  }

  /** The same parameters, with outliers damped and changes followed. */
  Policy robust() {
    return new Policy(noise, tunes, relative, false, true, true);
  }
}
