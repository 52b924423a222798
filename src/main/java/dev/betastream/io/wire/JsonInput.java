package dev.betastream.io.wire;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.limits.Rejection.Reason;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads a JSON object as an input record. Numbers and booleans stay as their text, just as in a CSV
 * file, so that a series named 1.10 keeps its name.
 */
public final class JsonInput {
  public static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(Limits.NESTING).build())
          .build();

  private JsonInput() {}

  public static Fields read(byte[] bytes) throws Rejection {
    try (JsonParser parser = JSON.createParser(bytes)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new Rejection(Reason.UNREADABLE, "it is not a JSON object");
      }
      Map<?, ?> record = (Map<?, ?>) requireNonNull(value(parser));
      if (parser.nextToken() != null) {
        throw new Rejection(Reason.UNREADABLE, "there is more after its JSON object");
      }
      return new Fields.Nested(record, () -> Envelope.ofJson(record, bytes));
    } catch (StreamConstraintsException e) {
      throw new Rejection(
          Reason.TOO_LARGE, "its JSON is nested too deeply, or has an overlong name or number");
    } catch (JsonProcessingException e) {
      throw new Rejection(
          Reason.UNREADABLE,
          "it is not valid JSON: " + e.getOriginalMessage().replaceFirst(" \\(start marker.*", ""));
    } catch (IOException e) {
      throw new Rejection(Reason.UNREADABLE, "it is not valid JSON: " + e.getMessage());
    }
  }

  private static @Nullable Object value(JsonParser parser) throws IOException {
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      Map<String, @Nullable Object> members = new LinkedHashMap<>();
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        parser.nextToken();
        members.put(name, value(parser));
      }
      return members;
    }
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      parser.skipChildren();
      return List.of();
    }
    return parser.currentToken() == JsonToken.VALUE_NULL ? null : parser.getText();
  }
}
