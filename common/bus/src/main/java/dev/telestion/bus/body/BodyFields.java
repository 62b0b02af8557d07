package dev.telestion.bus.body;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes a body that is a JSON object apart. */
public final class BodyFields {
  // Python writes NaN and Infinity, and a duplicate key would silently lose a value.
  static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .build();

  /**
   * One value that is no object.
   *
   * @param text a number with all its digits, an array as JSON, and null as nothing
   */
  public record Field(List<String> path, String text, JsonToken token) {
    public String name() {
      return String.join(".", path);
    }
  }

  private BodyFields() {}

  /** Null if the bytes are anything else than one JSON object. */
  public static @Nullable List<Field> of(byte[] bytes) {
    byte[] json = asJson(bytes);
    return json == null ? null : parse(json);
  }

  /** The body on one line if it is a JSON object, with NaN and Infinity as text. Else null. */
  static @Nullable String compact(byte[] bytes) {
    byte[] json = asJson(bytes);
    if (json == null) {
      return null;
    }
    try (JsonParser parser = JSON.createParser(json)) {
      parser.nextToken();
      String text = copy(parser);
      return parser.nextToken() == null ? text : null;
    } catch (IOException notJson) {
      return null;
    }
  }

  /** Without the zeros that end a string in C, or fill the rest of its buffer. */
  public static byte[] withoutEnd(byte[] bytes) {
    int end = bytes.length;
    while (end > 0 && bytes[end - 1] == 0) {
      end--;
    }
    return end == bytes.length ? bytes : Arrays.copyOf(bytes, end);
  }

  /** In the form that Jackson reads. Null if it does not begin as an object does. */
  static byte @Nullable [] asJson(byte[] bytes) {
    int first = 0;
    while (first < bytes.length && Character.isWhitespace(bytes[first])) {
      first++;
    }
    if (first + 1 >= bytes.length || bytes[first] != '{' || bytes[first + 1] == 0) {
      return null;
    }
    return OddNumbers.respell(withoutEnd(bytes));
  }

  private static @Nullable List<Field> parse(byte[] json) {
    try (JsonParser parser = JSON.createParser(json)) {
      List<Field> fields = new ArrayList<>();
      parser.nextToken();
      readObject(parser, new ArrayList<>(), fields);
      return parser.nextToken() == null ? fields : null;
    } catch (IOException notJson) {
      return null;
    }
  }

  private static void readObject(JsonParser parser, List<String> path, List<Field> fields)
      throws IOException {
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      path.add(parser.currentName());
      JsonToken token = parser.nextToken();
      if (token == JsonToken.START_OBJECT) {
        readObject(parser, path, fields);
      } else {
        String text =
            token == JsonToken.START_ARRAY
                ? copy(parser)
                : token == JsonToken.VALUE_NULL ? "" : parser.getText();
        fields.add(new Field(List.copyOf(path), text, token));
      }
      path.remove(path.size() - 1);
    }
  }

  /** Jackson's own copy would round the numbers. */
  private static String copy(JsonParser parser) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = JSON.createGenerator(text)) {
      int depth = 0;
      do {
        JsonToken token = parser.currentToken();
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        if (!token.isNumeric()) {
          out.copyCurrentEvent(parser);
        } else if (parser.isNaN()) {
          out.writeString(parser.getText());
        } else {
          out.writeNumber(parser.getText());
        }
      } while (depth > 0 && parser.nextToken() != null);
    }
    return text.toString();
  }
}
