/**
 * What adds to a prediction and learns from its error: the coefficients with any autocorrelated
 * noise, the offset and the seasons. It may import {@code estimation.results} and the packages
 * before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.component;

import org.jspecify.annotations.NullMarked;
