/**
 * Forecasts one regression from its filter and its planned or held inputs. It may import {@code
 * estimation.results} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.forecast;

import org.jspecify.annotations.NullMarked;
