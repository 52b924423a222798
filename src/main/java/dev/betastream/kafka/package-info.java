/**
 * Runs the engine on Kafka Streams: the topology, its state store and meters, and the clients that
 * feed and read it. It may import {@code kinds} and the packages before that in
 * docs/architecture.md.
 */
@NullMarked
package dev.betastream.kafka;

import org.jspecify.annotations.NullMarked;
