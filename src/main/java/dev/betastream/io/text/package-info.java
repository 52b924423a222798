/**
 * Reads text as people save it: character encodings, CSV headers, and the spellings of times and
 * numbers. It may import {@code batch.backtest} and the packages before that in
 * docs/architecture.md.
 */
@NullMarked
package dev.betastream.io.text;

import org.jspecify.annotations.NullMarked;
