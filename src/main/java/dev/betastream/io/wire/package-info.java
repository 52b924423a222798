/**
 * Decodes input records and encodes results: Avro, JSON and the schema registry. It may import
 * {@code io.text} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.io.wire;

import org.jspecify.annotations.NullMarked;
