package dev.betastream.model.text;

import com.fasterxml.jackson.core.io.NumberInput;

/** Reads decimal numbers, and nothing else that Java would take for one, such as 1d or 0x1p3. */
public final class DecimalParser {
  private DecimalParser() {}

  /** The number, or NaN if the text is not one. */
  public static double parse(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ((c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E') {
        return Double.NaN;
      }
    }
    try {
      return NumberInput.parseDouble(text, true);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }
}
