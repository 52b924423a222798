/**
 * The one entry for both drivers: it puts a series' records in time order and passes them to its
 * estimator. It knows nothing of Kafka, files or clocks. It may import {@code estimation.panel} and
 * the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.engine;

import org.jspecify.annotations.NullMarked;
