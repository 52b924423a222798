/**
 * Makes one regression's forecast record from its equation and its planned or held inputs. It may
 * import {@code estimation.equation} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.forecast;

import org.jspecify.annotations.NullMarked;
