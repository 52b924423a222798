/**
 * Registers each kind of model, in one file that ties its keys to its estimator and to its commands
 * on a whole file. It may import {@code io.print} and the packages before that in
 * docs/architecture.md.
 */
@NullMarked
package dev.betastream.kinds;

import org.jspecify.annotations.NullMarked;
