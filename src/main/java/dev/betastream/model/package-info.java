/**
 * A whole model as the user declared it, and what one input record holds for it. It may import
 * {@code model.dynamics} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.model;

import org.jspecify.annotations.NullMarked;
