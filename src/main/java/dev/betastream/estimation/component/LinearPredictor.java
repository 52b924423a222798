package dev.betastream.estimation.component;

/** The sum of the components' effects on one row, on the scale of the link. NaN is unknown. */
public final class LinearPredictor {
  double fitted;
  double variance;
  double offset;
  double levelFactor = 1;
  double noiseFactor = 1;

  /** The regressors times the coefficients, with any autocorrelated noise. */
  public double fitted() {
    return fitted;
  }

  /** The variance of that, in the filter's units. */
  public double variance() {
    return variance;
  }

  /** The effects that the filter takes as known. */
  public double offset() {
    return offset;
  }

  /** What multiplies the level, for effects that grow with it. */
  public double levelFactor() {
    return levelFactor;
  }

  /** The row's noise variance as a multiple of an average step's. */
  public double noiseFactor() {
    return noiseFactor;
  }
}
