/**
 * Seasonal effects, which are kept beside the filter so that their cost does not grow with the
 * period.
 */
@NullMarked
package dev.betastream.estimation.season;

import org.jspecify.annotations.NullMarked;
