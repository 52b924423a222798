package dev.betastream.model.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Puts users' text safely into messages. */
public final class UserText {
  private static final int QUOTED_LENGTH = 80;

  private UserText() {}

  /** The text with control characters spelt out, so that it cannot steer a terminal. */
  public static String printable(String text) {
    if (text.chars().noneMatch(UserText::steers)) {
      return text;
    }
    StringBuilder safe = new StringBuilder();
    text.chars()
        .forEach(c -> safe.append(steers(c) ? "\\u%04x".formatted(c) : Character.toString(c)));
    return safe.toString();
  }

  /** For CSV. A leading apostrophe stops a spreadsheet from running text as a formula. */
  public static String inertCell(String text) {
    String printable = printable(text);
    String start = printable.stripLeading();
    return !start.isEmpty() && "=+-@".indexOf(start.charAt(0)) >= 0 ? "'" + printable : printable;
  }

  /** A value in quotes, cut short if it is long. */
  public static String quoted(Object value) {
    String text = value.toString();
    return "'"
        + (text.length() > QUOTED_LENGTH ? text.substring(0, QUOTED_LENGTH) + "..." : text)
        + "'";
  }

  /** The end of a message about a name that is not among the known ones. */
  public static String suggestion(String name, Collection<String> known) {
    var distance = LevenshteinDistance.getDefaultInstance();
    String wanted = name.toLowerCase(Locale.ROOT);
    return known.stream()
        .min(Comparator.comparing(other -> distance.apply(wanted, other.toLowerCase(Locale.ROOT))))
        .map(
            nearest ->
                "; the nearest is "
                    + quoted(nearest)
                    + (known.size() > 1 && known.size() <= 20
                        ? " (of " + String.join(", ", known) + ")"
                        : ""))
        .orElse("");
  }

  /** Control characters, and the marks that override the direction of writing. */
  private static boolean steers(int c) {
    return Character.isISOControl(c)
        || (c >= 0x202A && c <= 0x202E)
        || (c >= 0x2066 && c <= 0x2069);
  }
}
