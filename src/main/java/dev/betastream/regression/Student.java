package dev.betastream.regression;

/**
 * Student's t distribution, by Wallace's (1959) approximation, which is cheap enough for each row.
 */
final class Student {
  private Student() {}

  /** The value of t that is as rare as a given value of a standard normal. */
  static double quantile(double normal, double degrees) {
    double stretched = normal * (8 * degrees + 3) / (8 * degrees + 1);
    return Math.sqrt(degrees * StrictMath.expm1(stretched * stretched / degrees));
  }
}
