/**
 * The kind of model that is one regression for each series. It may import {@code
 * estimation.monitor} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.regression;

import org.jspecify.annotations.NullMarked;
