package dev.betastream.estimation.monitor;

/**
 * What the baseline made of one row, on the scale of the link. NaN marks the unknown.
 *
 * @param eta its prediction, with the row's offset
 * @param noise the row's noise variance, as a multiple of the series' own
 * @param leverage the error's variance as a multiple of that
 */
record Miss(double eta, double error, double noise, double leverage) {
  static final Miss NONE = new Miss(Double.NaN, Double.NaN, Double.NaN, Double.NaN);

  /** With more leverage, a row says more of the line than the line does of the row. */
  private static final double MOST_LEVERAGE = 10;

  boolean isTelling() {
    return leverage < MOST_LEVERAGE && !Double.isNaN(error);
  }

  /** What the error is divided by, so that all rows' are alike. */
  double scale() {
    return Math.sqrt(noise * leverage);
  }

  double plain() {
    return error / scale();
  }
}
