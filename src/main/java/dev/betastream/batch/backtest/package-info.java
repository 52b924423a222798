/**
 * Scores a model's predictions beside simple rivals, for {@code replay --summary}. It may import
 * {@code batch.diagnose} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.batch.backtest;

import org.jspecify.annotations.NullMarked;
