package dev.betastream.io.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.model.Model;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.limits.Rejection.Reason;
import dev.betastream.model.text.DecimalParser;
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

  private final Set<String> missingTexts;
  private final double[] missingNumbers;

  FieldParser(Model.Input input) {
    missingTexts = Set.copyOf(input.missing());
    missingNumbers = missingTexts.stream().mapToDouble(DecimalParser::parse).toArray();
  }

  /** A factor's level; null where it is missing. */
  @Nullable String level(String name, @Nullable Object value) throws Rejection {
    String level = text(name, value);
    return level == null || missingTexts.contains(level) ? null : level;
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
    return switch (word) {
      case "true", "yes" -> 1;
      case "false", "no" -> 0;
      default -> throw badValue(name, text, "is not a number");
    };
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
