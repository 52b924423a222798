/**
 * What the user declared, as plain values: the formula, the dynamics, time, and what one input
 * record holds for them. It imports {@code kalman} only.
 */
@NullMarked
package dev.betastream.model;

import org.jspecify.annotations.NullMarked;
