/**
 * Everything that is read or written as text or bytes: the model file, data files, input records
 * and results. It may import the packages up to {@code analysis}, and nothing of Kafka.
 */
@NullMarked
package dev.betastream.format;

import org.jspecify.annotations.NullMarked;
