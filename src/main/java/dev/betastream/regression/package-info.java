/**
 * One series' step of a regression: from an observation to regressors, through the filter, to an
 * estimate and a forecast. It imports {@code kalman}, {@code model} and the generated records.
 */
@NullMarked
package dev.betastream.regression;

import org.jspecify.annotations.NullMarked;
