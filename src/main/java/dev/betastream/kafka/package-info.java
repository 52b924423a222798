/**
 * What the packages below this one share: the connection to the cluster, the topics and the meters.
 * It may import {@code kinds} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.kafka;

import org.jspecify.annotations.NullMarked;
