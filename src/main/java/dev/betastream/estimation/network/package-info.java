/**
 * The GSTAR and STAR kinds. Each site is a regression on its own and its neighbours' past, so this
 * adds only the spatial lags, the joint forecast and the alerts on a whole network. It may import
 * {@code estimation.regression} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.network;

import org.jspecify.annotations.NullMarked;
