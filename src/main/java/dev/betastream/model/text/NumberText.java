package dev.betastream.model.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Writes numbers for people to read. */
public final class NumberText {
  private NumberText() {}

  /**
   * The number to so many significant digits, with an exponent only when it is very large or small.
   */
  public static String of(double value, int digits) {
    double size = Math.abs(value);
    if (size == 0) {
      return "0";
    }
    if (!(size >= 1e-5 && size < 1e10)) {
      return String.format(Locale.ROOT, "%." + (digits - 1) + "e", value);
    }
    return BigDecimal.valueOf(value).round(new MathContext(digits)).toPlainString();
  }

  /** A count with its noun, which takes an s in the plural: "1 row", "2 rows". */
  public static String counted(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
