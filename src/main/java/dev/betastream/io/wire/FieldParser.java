package dev.betastream.io.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.io.text.NumberSpelling;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.limits.Rejection.Reason;
import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.text.Names;
import dev.betastream.model.text.UserText;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.avro.generic.GenericFixed;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/** Takes one field's value as a number, a level or text, with the model's marks for no value. */
final class FieldParser {
  private static final Set<String> NO_NUMBER =
      Set.of("", "na", "n/a", "#n/a", "nan", "null", "none", ".", ":");

  private static final Map<String, Double> TRUTHS =
      Map.of("true", 1.0, "yes", 1.0, "t", 1.0, "false", 0.0, "no", 0.0, "f", 0.0);

  private final Model.Decimal decimal;
  private final Set<String> missingTexts;
  private final double[] missingNumbers;

  FieldParser(Model.Input input) {
    decimal = input.decimal();
    missingTexts = Set.copyOf(input.missing());
    missingNumbers = missingTexts.stream().mapToDouble(DecimalParser::parse).toArray();
  }

  /** A factor's level; null where it is missing. */
  @Nullable String level(String name, @Nullable Object value) throws Rejection {
    String written = text(name, value);
    String level =
        written == null || missingTexts.contains(written) ? null : Names.standard(written);
    return level == null || missingTexts.contains(level) ? null : level;
  }

  /** A name in its standard spelling; null when it is null or blank. */
  static @Nullable String name(String field, @Nullable Object value) throws Rejection {
    String text = text(field, value);
    return text == null ? null : Names.standard(text);
  }

  /** Whether a value is a number that is not missing, as opposed to a truth value or other text. */
  boolean isAmount(@Nullable Object value) {
    try {
      return !(value instanceof Boolean)
          && !(value instanceof String text
              && TRUTHS.containsKey(text.strip().toLowerCase(Locale.ROOT)))
          && !Double.isNaN(number("", value));
    } catch (Rejection e) {
      return false;
    }
  }

  boolean isMissing(@Nullable Object value) {
    try {
      return Double.isNaN(number("", value));
    } catch (Rejection e) {
      return false;
    }
  }

  /** NaN where the value is missing. */
  double number(String name, @Nullable Object value) throws Rejection {
    if (value == null) {
      return Double.NaN;
    }
    double number =
        value instanceof Number given ? given.doubleValue() : spelt(name, text(name, value));
    for (double mark : missingNumbers) {
      if (number == mark || (value instanceof Float && number == (float) mark)) {
        return Double.NaN;
      }
    }
    if (Math.abs(number) > Limits.MAGNITUDE) {
      throw badValue(name, value, "is beyond ±" + Limits.MAGNITUDE);
    }
    return number;
  }

  private double spelt(String name, @Nullable String text) throws Rejection {
    if (text == null) {
      return Double.NaN;
    }
    double number = DecimalParser.parse(text);
    if (!Double.isNaN(number) || missingTexts.contains(text)) {
      return number;
    }
    String word = text.toLowerCase(Locale.ROOT);
    if (NO_NUMBER.contains(word)) {
      return Double.NaN;
    }
    Double truth = TRUTHS.get(word);
    if (truth != null) {
      return truth;
    }
    String standard = NumberSpelling.alone(text, decimal);
    if (standard == null) {
      throw badValue(
          name,
          text,
          "has a mark that could be decimal or separate thousands; set input.decimal to point or"
              + " comma");
    }
    number = DecimalParser.parse(standard);
    if (Double.isNaN(number)) {
      throw badValue(name, text, "is not a number");
    }
    return number;
  }

  /** A single value as text; null when it is null or blank. */
  static @Nullable String text(String name, @Nullable Object value) throws Rejection {
    if (value == null) {
      return null;
    }
    if (!(value instanceof String) && isNested(value)) {
      throw new Rejection(Reason.BAD_VALUE, name + " is not a single number or text");
    }
    String text = value.toString().strip();
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        // Half a surrogate pair would come back from Kafka or the store as another name.
        return new String(text.getBytes(UTF_8), UTF_8);
      }
    }
    return text.isEmpty() ? null : text;
  }

  private static boolean isNested(Object value) {
    return value instanceof Map
        || value instanceof Collection
        || value instanceof GenericRecord
        || value instanceof GenericFixed
        || value instanceof ByteBuffer;
  }

  static Rejection badValue(String name, Object value, String fault) {
    return new Rejection(Reason.BAD_VALUE, name + " " + UserText.quoted(value) + " " + fault);
  }
}
