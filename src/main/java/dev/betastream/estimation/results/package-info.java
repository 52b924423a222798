/**
 * Puts a filter's numbers into the records that users read. It may import {@code estimation.design}
 * and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.results;

import org.jspecify.annotations.NullMarked;
