/**
 * The declared noise, and the process that each coefficient follows. It may import {@code
 * model.formula.terms} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.model.dynamics;

import org.jspecify.annotations.NullMarked;
