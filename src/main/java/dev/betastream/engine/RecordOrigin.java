package dev.betastream.engine;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where an input record came from, for when it must be rejected.
 *
 * @param partition -1 for a file, whose line is then the offset
 * @param arrival in epoch milliseconds: its Kafka timestamp, or for a file the clock
 * @param bytes gives the record as it came, or null for a tombstone
 */
public record RecordOrigin(
    String source, int partition, long offset, long arrival, Supplier<byte @Nullable []> bytes) {}
