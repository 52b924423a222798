/**
 * The producers and consumers with which commands and the dashboard feed a running model and read
 * from it. It may import {@code kafka.health} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.kafka.client;

import org.jspecify.annotations.NullMarked;
