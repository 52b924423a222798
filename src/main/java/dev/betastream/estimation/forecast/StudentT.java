package dev.betastream.estimation.forecast;

/**
 * Student's t distribution, by Wallace's (1959) approximation, which is cheap enough for each row.
 */
public final class StudentT {
  private StudentT() {}

  /** The value of t that is as rare as a given value of a standard normal. */
  public static double quantile(double normal, double degrees) {
    double stretched = normal * (8 * degrees + 3) / (8 * degrees + 1);
    return Math.sqrt(degrees * expm1(stretched * stretched / degrees));
  }

  /** Near zero the series is right to 1e-11, and far cheaper than the library's call. */
  private static double expm1(double x) {
    return x < 0.1
        ? x
            * (1
                + x
                    * (1 / 2.0
                        + x
                            * (1 / 6.0
                                + x
                                    * (1 / 24.0
                                        + x * (1 / 120.0 + x * (1 / 720.0 + x * (1 / 5040.0)))))))
        : StrictMath.expm1(x);
  }
}
