/**
 * Reads a CSV or JSON Lines file in time order, and feeds its rows to the engine. It may import
 * {@code io.wire} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.io.datafile;

import org.jspecify.annotations.NullMarked;
