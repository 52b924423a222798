package dev.betastream.estimation.observation;

import org.hipparchus.special.Gamma;
import org.jspecify.annotations.Nullable;

/** Counts with no upper bound, and variance μ + dμ². The Poisson has d = 0. */
abstract class CountFamily extends LogLinkFamily {
  @Override
  final boolean isCount() {
    return true;
  }

  @Override
  public final @Nullable String fault(double y, double n) {
    return Counts.fault(y);
  }

  /** The dispersion that counts in this family, when this one is given. */
  abstract double dispersion(double d);

  @Override
  public final Reading alone(double y, double n, double d) {
    return new Reading(Gamma.digamma(y + 0.5), Gamma.trigamma(y + 0.5) + dispersion(d));
  }

  @Override
  final Distribution distribution(double f, double q, double n, double d) {
    return new Counts(mean(f + q / 2, n), spread(q, dispersion(d)), q);
  }

  @Override
  public final double asLag(double y, double variance, double n) {
    return meanLog(1 + y, variance);
  }

  @Override
  public final double lagSlope(double mean, double n) {
    return mean / (1 + mean);
  }
}
