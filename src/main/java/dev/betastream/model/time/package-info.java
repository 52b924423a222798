/**
 * How a model tells time: lengths of time, the grid of steps, and a series' position on it. It may
 * import {@code model.text} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.model.time;

import org.jspecify.annotations.NullMarked;
