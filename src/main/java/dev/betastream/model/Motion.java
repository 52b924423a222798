package dev.betastream.model;

import dev.betastream.kalman.Arima;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** How a coefficient, or a joint block of them, is declared to move. NaN stands for auto. */
public record Motion(Kind kind, Arima process) {

  /** The names of the dynamics in a model file. */
  public enum Kind {
    CONSTANT,
    RANDOM_WALK,
    AR1,
    ARMA11,
    ARIMA;

    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** Whether every variance, phi and theta is given. */
  public boolean isGiven() {
    return Stream.of(process.ar(), process.ma(), List.of(process.variance()))
        .flatMap(List::stream)
        .allMatch(matrix -> Arrays.stream(matrix.data).noneMatch(Double::isNaN));
  }

  /** What fixes the meaning of the states, for the fingerprint of stored state. */
  public String signature() {
    String orders = process.ar().size() + "," + process.differences() + "," + process.ma().size();
    return process.mean() == null
        ? orders
        : orders + " about " + Arrays.toString(process.mean().data);
  }
}
