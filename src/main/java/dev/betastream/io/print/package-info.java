/**
 * Prints results and models for people and for other programs. It may import {@code io.modelfile}
 * and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.io.print;

import org.jspecify.annotations.NullMarked;
