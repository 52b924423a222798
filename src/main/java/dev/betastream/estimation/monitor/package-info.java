/**
 * Watches a series for departures from its baseline, says what caused them, and words the alerts.
 * It may import {@code estimation.learning} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.monitor;

import org.jspecify.annotations.NullMarked;
