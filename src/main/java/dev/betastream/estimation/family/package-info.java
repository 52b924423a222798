/** How a response is observed: Gaussian, as a count, a proportion or a positive amount. */
@NullMarked
package dev.betastream.estimation.family;

import org.jspecify.annotations.NullMarked;
