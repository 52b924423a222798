/**
 * Takes rows through the filter while it learns the noise variance, the drift variances and the
 * weights of outliers. It may import {@code estimation.forecast} and the packages before that in
 * docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.learning;

import org.jspecify.annotations.NullMarked;
