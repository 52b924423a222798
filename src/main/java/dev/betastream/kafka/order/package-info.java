/**
 * Brings a task's records from several input partitions back into order, and skips those that it
 * has already processed. It may import {@code kafka.store} and the packages before that in
 * docs/architecture.md.
 */
@NullMarked
package dev.betastream.kafka.order;

import org.jspecify.annotations.NullMarked;
