package dev.betastream.estimation.network;

/**
 * The autocorrelation ρ of a STAR's noise. Each site has its own noise, which the one filter that
 * the sites share has no room for, so the filter takes their rows {@link RegressionRow#whitened}.
 *
 * <p>An auto ρ is learnt by recursive least squares, from each prediction's error on the residual
 * of the same site's step before.
 */
final class SharedAutocorrelation {
  private static final double GREATEST = 0.99;

  /** The steps that the learning looks back over. */
  private static final int MEMORY = 1000;

  private final boolean isLearnt;
  double rho;

  /** The sum of the earlier residuals' squares, in standard deviations, from a start of ten. */
  double information = 10;

  SharedAutocorrelation(double declared) {
    isLearnt = Double.isNaN(declared);
    rho = isLearnt ? 0 : declared;
  }

  /** A given value wins over one that was learnt before. */
  void resume(double learnt, double known) {
    rho = isLearnt ? learnt : rho;
    information = known;
  }

  /** Takes each site's standardised error, and its residual of the step before; NaN for none. */
  void learn(double[] errors, double[] residuals) {
    double score = 0;
    for (int i = 0; isLearnt && i < errors.length; i++) {
      if (errors[i] != 0 && Double.isFinite(residuals[i])) {
        score += errors[i] * residuals[i];
        information += residuals[i] * residuals[i];
      }
    }
    if (score != 0) {
      rho = Math.max(-GREATEST, Math.min(GREATEST, rho + score / information));
      information *= 1 - 1.0 / MEMORY;
    }
  }
}
