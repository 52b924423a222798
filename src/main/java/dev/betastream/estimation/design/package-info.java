/**
 * Turns a record into a row of the regression, with the lags, factor levels and plans that this
 * needs. It may import {@code estimation} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.design;

import org.jspecify.annotations.NullMarked;
