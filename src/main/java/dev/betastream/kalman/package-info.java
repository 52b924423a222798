/**
 * The Kalman filter for regression coefficients that follow ARIMA processes: how the state starts,
 * moves and is observed. It holds numbers only. It may import only {@code state}.
 */
@NullMarked
package dev.betastream.kalman;

import org.jspecify.annotations.NullMarked;
