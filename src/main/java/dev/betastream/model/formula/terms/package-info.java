/**
 * The functions that a formula can call, one file for each, and their one registration. It may
 * import {@code model.formula} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.model.formula.terms;

import org.jspecify.annotations.NullMarked;
