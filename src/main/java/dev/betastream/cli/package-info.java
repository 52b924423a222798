/**
 * The command line: one class for each command, and the embedded broker. It may import every other
 * package, and none imports it.
 */
@NullMarked
package dev.betastream.cli;

import org.jspecify.annotations.NullMarked;
