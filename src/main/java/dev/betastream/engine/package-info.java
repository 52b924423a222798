/**
 * The one entry for both drivers: a series' state and a record in, a new state and results out. It
 * owns the rules of order and the stored form, and knows nothing of Kafka, files or clocks. It
 * imports {@code kalman}, {@code model}, {@code regression} and the generated records.
 */
@NullMarked
package dev.betastream.engine;

import org.jspecify.annotations.NullMarked;
