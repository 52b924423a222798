package dev.betastream.estimation.observation;

/**
 * The log likelihood of some rows, by the prediction error decomposition. For Gaussian errors v
 * with variances f it is −½ Σ (log 2π f + v² / f), kept in parts so that a scale can be profiled
 * out.
 */
public final class Likelihood {
  static final double LOG_TWO_PI = StrictMath.log(2 * Math.PI);

  private int rows;
  private double logDensities;
  private int normalRows;
  private double squares;

  // The product of the variances is kept as a mantissa and an exponent, to spare a log per row.
  private double mantissa = 1;
  private long exponent;

  void add(double logDensity) {
    rows++;
    logDensities += logDensity;
  }

  void addNormal(double error, double variance) {
    rows++;
    normalRows++;
    squares += error * error / variance;
    mantissa *= variance;
    if (mantissa > 1e30 || mantissa < 1e-30) {
      int power = Math.getExponent(mantissa);
      exponent += power;
      mantissa = Math.scalb(mantissa, -power);
    }
  }

  /** The rows that had both a prediction and a response. */
  public int rows() {
    return rows;
  }

  /** The factor of all variances that would make it greatest. */
  public double bestScale() {
    return squares / Math.max(1, normalRows);
  }

  /** Its log, if every variance were multiplied by a scale. */
  public double log(double scale) {
    double logs = StrictMath.log(mantissa) + (double) exponent * StrictMath.log(2);
    return logDensities
        - (normalRows * (LOG_TWO_PI + StrictMath.log(scale)) + logs + squares / scale) / 2;
  }
}
