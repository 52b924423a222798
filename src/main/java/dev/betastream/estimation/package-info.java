/**
 * The interface between the engine and a kind of model. The packages below it hold the three kinds
 * and the parts that they are built from. It may import {@code model} and the packages before that
 * in docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation;

import org.jspecify.annotations.NullMarked;
