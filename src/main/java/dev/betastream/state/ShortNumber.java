package dev.betastream.state;

/**
 * The sixteen forms of a number in a shortened array: zero; its first one to eight bytes; the same
 * without the first, if the last number in these forms began with it too; or a whole number as a
 * varint.
 */
final class ShortNumber {
  static final int ZERO = 0;
  static final int WHOLE = 15;

  /** The most bytes of a form that shares its first. */
  private static final int MOST_SHARING = WHOLE - 1 - Long.BYTES;

  private ShortNumber() {}

  static int formOf(long bits, long previous) {
    if (bits == 0) {
      return ZERO;
    }
    int whole = (int) Double.longBitsToDouble(bits);
    if (Double.doubleToRawLongBits(whole) == bits) {
      return WHOLE;
    }
    int bytes = Long.BYTES - Long.numberOfTrailingZeros(bits) / Byte.SIZE;
    boolean shares = (bits ^ previous) >>> 56 == 0 && bytes > 1 && bytes - 1 <= MOST_SHARING;
    return shares ? Long.BYTES + bytes - 1 : bytes;
  }

  static boolean sharesFirstByte(int form) {
    return form > Long.BYTES;
  }

  /** The bytes that are stored for a form other than {@link #WHOLE}. */
  static int bytesOf(int form) {
    return sharesFirstByte(form) ? form - Long.BYTES : form;
  }
}
