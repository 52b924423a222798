/**
 * Reads, checks and writes model files. It may import {@code io.datafile} and the packages before
 * that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.io.modelfile;

import org.jspecify.annotations.NullMarked;
