/**
 * The panel kind: fixed effects, error components and SUR, from running sums of products. No row is
 * kept once its period has closed. It may import {@code estimation.network} and the packages before
 * that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.panel;

import org.jspecify.annotations.NullMarked;
