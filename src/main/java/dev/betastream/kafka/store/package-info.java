/**
 * Keeps a task's series in the changelogged state store, with a cache in the heap. It may import
 * {@code kafka} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.kafka.store;

import org.jspecify.annotations.NullMarked;
