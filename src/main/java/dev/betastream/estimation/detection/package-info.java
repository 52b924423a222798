/**
 * Decides from a filter's prediction errors what deserves an alert, and words the alert. It may
 * import {@code estimation.learning} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.estimation.detection;

import org.jspecify.annotations.NullMarked;
