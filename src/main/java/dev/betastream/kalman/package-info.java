/**
 * The Kalman filter for regression coefficients that follow ARIMA processes: how the state starts,
 * moves and is observed. It holds numbers only, and imports no other part of Betastream.
 */
@NullMarked
package dev.betastream.kalman;

import org.jspecify.annotations.NullMarked;
