package dev.betastream.io.text;

import java.math.BigDecimal;
import java.util.Currency;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A number as a spreadsheet shows it, taken apart: $1,234.50, 1.234,50 €, (12.00) or 12%.
 *
 * @param digits the digits with their marks, and any exponent
 * @param hasPointedCurrency whether it begins with $ or £, as amounts with decimal points do
 */
record Amount(String digits, boolean isNegative, boolean isPercent, boolean hasPointedCurrency) {
  private static final String CURRENCY = "[A-Z]{0,2}[\\p{Sc}&&[^¢]]|[A-Z]{3}|kr\\.?|zł|Kč|Ft|Fr\\.";
  private static final Pattern SHOWN =
      Pattern.compile(
          "(?<open>\\()?(?<sign>[-+\u2212])?\\h*+(?<before>"
              + CURRENCY
              + ")?\\h*+(?<inner>[-+\u2212(](?=.*[\\d]))?"
              + "(?<digits>[\\d.,](?:[\\d.,\\h'\u2019]*[\\d.,])?(?:[eE][-+]?\\d{1,3})?|-)"
              + "\\h*+(?<percent>%)?(?<after>"
              + CURRENCY
              + ")?\\h*+(?<close>[-)])?(?<last>%)?");
  private static final int LONGEST = 200;
  private static final Set<String> CODES =
      Currency.getAvailableCurrencies().stream()
          .map(Currency::getCurrencyCode)
          .collect(Collectors.toUnmodifiableSet());

  /** Null if the text is nothing of the kind. */
  static @Nullable Amount of(String text) {
    Matcher parts = SHOWN.matcher(text);
    if (text.length() > LONGEST || !parts.matches()) {
      return null;
    }
    String signs =
        Stream.of("open", "sign", "inner", "close")
            .map(parts::group)
            .filter(Objects::nonNull)
            .collect(Collectors.joining())
            .replace('\u2212', '-');
    List<String> units =
        Stream.of("before", "percent", "after", "last")
            .map(parts::group)
            .filter(Objects::nonNull)
            .toList();
    boolean isPercent = units.contains("%");
    // A dash beside a currency is the accountant's zero.
    boolean isDash = parts.group("digits").equals("-");
    if (!signs.matches("[-+]?|\\(\\)")
        || units.size() > 1
        || (isDash && (units.isEmpty() || isPercent))
        || units.stream().anyMatch(unit -> unit.matches("[A-Z]{3}") && !CODES.contains(unit))) {
      return null;
    }
    return new Amount(
        isDash ? "0" : parts.group("digits"),
        signs.matches("-|\\(\\)"),
        isPercent,
        Objects.toString(parts.group("before"), "").matches("(US)?[$£]"));
  }

  /** The plain number, given its digits with a decimal point and no other mark. */
  String plain(String standardDigits) {
    return (isNegative ? "-" : "")
        + (isPercent ? new BigDecimal(standardDigits).movePointLeft(2).toString() : standardDigits);
  }
}
