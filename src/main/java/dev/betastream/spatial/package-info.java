/**
 * GSTAR and STAR networks. Each site is a regression on its own and its neighbours' past, so this
 * adds only the lags, the joint forecast and the alerts on a whole network. It imports {@code
 * regression} and the packages before it.
 */
@NullMarked
package dev.betastream.spatial;

import org.jspecify.annotations.NullMarked;
