package dev.betastream.estimation.observation;

import org.hipparchus.util.FastMath;

/** A family whose mean is exp η. */
abstract class LogLinkFamily extends Family {
  /** Past any value that a record can have, and short of a square's overflow. */
  private static final double LARGEST_ETA = 150;

  @Override
  public final String link() {
    return "log";
  }

  @Override
  public final double mean(double eta, double n) {
    return FastMath.exp(Math.max(-LARGEST_ETA, Math.min(LARGEST_ETA, eta)));
  }

  @Override
  public final double eta(double mean, double n) {
    return Math.max(-LARGEST_ETA, FastMath.log(Math.max(0, mean)));
  }

  @Override
  final double slope(double mean, double n) {
    return mean;
  }

  /** The squared coefficient of variation of a lognormal mean times noise of dispersion d. */
  static double spread(double q, double d) {
    return d + (1 + d) * FastMath.expm1(Math.min(q, LARGEST_ETA));
  }
}
