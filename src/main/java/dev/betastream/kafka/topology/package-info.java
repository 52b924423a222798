/**
 * Runs the engine on Kafka Streams: a record's way from topic to topic, and the service around it.
 * It may import {@code kafka.client} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.kafka.topology;

import org.jspecify.annotations.NullMarked;
