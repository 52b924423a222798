/**
 * A regression formula as values: its response, its terms and their expressions. It may import
 * {@code model.time} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.model.formula;

import org.jspecify.annotations.NullMarked;
