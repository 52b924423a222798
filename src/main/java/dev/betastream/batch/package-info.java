/**
 * Collects the rows of a whole file in memory, for the commands in the packages below it. It reads
 * no files itself. It may import {@code engine} and the packages before that in
 * docs/architecture.md.
 */
@NullMarked
package dev.betastream.batch;

import org.jspecify.annotations.NullMarked;
