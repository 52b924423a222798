/**
 * How a response is observed, given its linear predictor: with Gaussian noise, or as a count, a
 * proportion or a positive amount. It may import {@code estimation} and the packages before that in
 * docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.observation;

import org.jspecify.annotations.NullMarked;
