/**
 * The one equation that predicts, updates and forecasts, from components and an observation model.
 * It may import {@code estimation.component} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.equation;

import org.jspecify.annotations.NullMarked;
