package dev.betastream.state;

/**
 * Rounds the numbers of the tuning and the monitor, which need few digits, so that they take less
 * room. It is the live numbers that are rounded, at each row, so storing a series changes none of
 * its results.
 */
public final class Precision {
  /** The bits that a difference keeps, with its sign. With its shift, it then fills three bytes. */
  static final int DIFFERENCE_BITS = 18;

  private static final long DROPPED = (1L << 24) - 1;

  private Precision() {}

  /** To five bytes: eight digits, about as a float has, but with a double's range. */
  public static double single(double value) {
    return Double.longBitsToDouble((Double.doubleToRawLongBits(value) + DROPPED / 2) & ~DROPPED);
  }

  /** Rounds each value so that its difference from a close one has five digits. */
  public static void near(double[] values, double[] others) {
    for (int i = 0; i < values.length; i++) {
      long other = Double.doubleToRawLongBits(others[i]);
      long difference = Double.doubleToRawLongBits(values[i]) - other;
      // Only between close values is a difference of bits in proportion to that of the values.
      if (Math.abs(values[i] - others[i]) < Math.abs(others[i]) / 4) {
        int shift = shiftOf(difference);
        long rounded = (difference + ((1L << shift) >> 1)) >> shift << shift;
        values[i] = Double.longBitsToDouble(other + rounded);
      }
    }
  }

  /** The low bits of a difference that lie beyond {@link #DIFFERENCE_BITS}. */
  static int shiftOf(long difference) {
    int bits = Long.SIZE + 1 - Long.numberOfLeadingZeros(difference ^ (difference >> 63));
    return Math.max(0, bits - DIFFERENCE_BITS);
  }
}
