/**
 * Tests a model on all of a series' rows, for {@code diagnose}. It may import {@code batch.smooth}
 * and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.batch.diagnose;

import org.jspecify.annotations.NullMarked;
