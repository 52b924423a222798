/**
 * Checks the cluster at the start, and watches how far the service has got with its input. It may
 * import {@code kafka.order} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.kafka.health;

import org.jspecify.annotations.NullMarked;
