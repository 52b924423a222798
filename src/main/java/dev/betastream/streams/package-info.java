/**
 * The Kafka driver: the topology, its store and meters, and the clients that feed and read it. It
 * may import every package up to {@code format}.
 */
@NullMarked
package dev.betastream.streams;

import org.jspecify.annotations.NullMarked;
