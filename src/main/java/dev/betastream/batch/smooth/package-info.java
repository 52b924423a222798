/**
 * Estimates each coefficient's path given all of a series' rows, for {@code smooth}. It may import
 * {@code batch.fit} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.batch.smooth;

import org.jspecify.annotations.NullMarked;
