/**
 * Work on a whole file: fitting, smoothing and backtests. It reads no files itself, and imports
 * {@code engine} and the packages before it.
 */
@NullMarked
package dev.betastream.analysis;

import org.jspecify.annotations.NullMarked;
