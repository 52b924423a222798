package dev.betastream.model.dynamics;

import dev.betastream.kalman.Arima;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a coefficient, or a joint block of them, is declared to move. NaN stands for auto.
 *
 * @param centre the regressor's value about which the line turns as this slope moves; null if the
 *     model file gives none
 */
public record CoefficientDynamics(Kind kind, Arima process, @Nullable Double centre) {

  public static final CoefficientDynamics CONSTANT =
      new CoefficientDynamics(Kind.CONSTANT, Arima.CONSTANT, null);

  /** The centre of a trend that turns about the present step. */
  public static final double NOW = Double.POSITIVE_INFINITY;

  /** The names of the dynamics in a model file. */
  public enum Kind {
    CONSTANT,
    RANDOM_WALK,
    AR1,
    ARMA11,
    ARIMA,
    RANDOM;

    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** Whether every variance, phi and theta is given. */
  public boolean isGiven() {
    return !learnt().contains(true);
  }

  /**
   * The centre in force: by default auto for a variance that is learnt online, and otherwise zero.
   */
  public double centre(boolean online) {
    if (isConstant() || process.terms() > 1) {
      return 0;
    }
    return centre != null
        ? centre
        : online && Double.isNaN(process.variance().get(0)) ? Double.NaN : 0;
  }

  /**
   * Whether a trend with these dynamics turns about the present step, as by default it does online.
   */
  public boolean turnsAboutNow(boolean online) {
    return centre(online) == NOW
        || (centre == null && kind == Kind.RANDOM_WALK && Double.isNaN(centre(online)));
  }

  /** Whether the coefficients never move. */
  public boolean isConstant() {
    return Arrays.stream(process.variance().data).allMatch(variance -> variance == 0);
  }

  /** Whether a variance is given in the data's own units, and not as zero or auto. */
  public boolean hasAbsoluteVariance() {
    return process.prior() != null || (!isConstant() && !Double.isNaN(process.variance().get(0)));
  }

  /** What fixes the meaning of the states, for the fingerprint of stored state. */
  public String signature() {
    String orders =
        "ARIMA("
            + process.ar().size()
            + ","
            + process.differences()
            + ","
            + process.ma().size()
            + ")"
            + (process.terms() > 1 ? " of " + process.terms() : "");
    return process.mean() == null
        ? orders
        : orders + " about " + Arrays.toString(process.mean().data);
  }

  /** For each lag and then the variance, whether it is left to auto. */
  public List<Boolean> learnt() {
    return Stream.of(process.ar(), process.ma(), List.of(process.variance()))
        .flatMap(List::stream)
        .map(matrix -> Double.isNaN(matrix.get(0)))
        .toList();
  }
}
