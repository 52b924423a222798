/**
 * Estimates a model's unknown numbers from all of a series' rows, for {@code fit}. It may import
 * {@code batch} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.batch.fit;

import org.jspecify.annotations.NullMarked;
