package dev.betastream.estimation.observation;

import org.hipparchus.special.Erf;

/**
 * What it says of a normal response that it is at least some value, α standard deviations above its
 * mean (Tobin 1958). With λ = φ(α) / (1 − Φ(α)), its mean moves up by λ standard deviations and its
 * variance loses the share δ = λ (λ − α). A family is taken to be normal for this.
 *
 * @param expected the response's mean, given that
 * @param information δ: the share of an uncensored row's information that the row has
 */
public record Censoring(double expected, double information, double logProbability) {
  /** Beyond this, λ is α + 1 / α to three digits, and the tail soon underflows. */
  private static final double FAR = 8;

  public static Censoring of(double least, double mean, double variance) {
    double deviation = Math.sqrt(variance);
    double alpha = Math.max(-FAR, (least - mean) / deviation);
    double logDensity = -(alpha * alpha + Likelihood.LOG_TWO_PI) / 2;
    double lambda =
        alpha > FAR
            ? alpha + 1 / alpha
            : 2 * StrictMath.exp(logDensity) / Erf.erfc(alpha / Math.sqrt(2));
    return new Censoring(
        mean + deviation * lambda,
        Math.min(1, lambda * (lambda - alpha)),
        logDensity - StrictMath.log(lambda));
  }

  /**
   * The evidence of the censored row, from that of its expected response. The reading moves the
   * filter's mean as far as that would, and takes only δ as much off its variance.
   */
  public Evidence of(Evidence ofExpected, double f, double q) {
    Reading whole = ofExpected.reading();
    Reading weakened =
        new Reading(
            f + (whole.value() - f) / information, (q + whole.variance()) / information - q);
    return new Evidence() {
      @Override
      public Reading reading() {
        return weakened;
      }

      @Override
      public double surprise() {
        return ofExpected.surprise();
      }

      @Override
      public double logDensity(double weight, double unit) {
        return weight * logProbability;
      }

      @Override
      public double dispersionScore() {
        // The score of a normal variance is (λ² + 1 − δ − 1) / 2, of which the response has λ² − 1.
        return ofExpected.dispersionScore() + (1 - information) / 2;
      }

      @Override
      public void addTo(Likelihood likelihood) {
        likelihood.add(logProbability);
      }
    };
  }
}
