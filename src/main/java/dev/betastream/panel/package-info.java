/**
 * Panel regressions from running sums: fixed effects, error components and SUR. No row is kept once
 * its period has closed. It imports {@code regression} and the packages before it.
 */
@NullMarked
package dev.betastream.panel;

import org.jspecify.annotations.NullMarked;
