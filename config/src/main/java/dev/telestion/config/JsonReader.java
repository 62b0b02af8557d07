package dev.telestion.config;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.telestion.common.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One pass over one JSON text. */
final class JsonReader {
  static final int MAX_DEPTH = 200;
  private static final int VALUES_PER_HEAP_CHECK = 4096;

  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_YAML_COMMENTS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .build();

  private final String text;
  private final String name;
  private int values;

  JsonReader(String text, String name) {
    this.text = text;
    this.name = name;
  }

  @Nullable Object readDocument() {
    try (JsonParser parser = FACTORY.createParser(text.toCharArray())) {
      try {
        if (parser.nextToken() == null) {
          throw new JsonText.Empty(name + " is empty. It should hold JSON, such as { }.");
        }
        Object value = readValue(parser, 1);
        if (parser.nextToken() != null) {
          throw failure(parser.currentTokenLocation(), "there is more after the end of the JSON.");
        }
        return value;
      } catch (JsonProcessingException e) {
        // Neither its message nor the exception itself is passed on: they quote the text.
        JsonLocation place = e.getLocation() != null ? e.getLocation() : parser.currentLocation();
        throw failure(place, SyntaxErrors.explain(e, text, offsetOf(place)));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private @Nullable Object readValue(JsonParser parser, int depth) throws IOException {
    JsonToken token = parser.currentToken();
    if (++values % VALUES_PER_HEAP_CHECK == 0) {
      // A table that grows needs its next size at once.
      Heap.require(8L * values, name);
    }
    if (token.isStructStart() && depth > MAX_DEPTH) {
      throw failure(
          parser.currentTokenLocation(),
          "nested deeper than the limit of " + MAX_DEPTH + " levels.");
    }
    return switch (token) {
      case START_OBJECT -> readObject(parser, depth);
      case START_ARRAY -> readArray(parser, depth);
      case VALUE_STRING -> parser.getText();
      case VALUE_NUMBER_INT -> parser.getNumberValue();
      case VALUE_NUMBER_FLOAT -> readFraction(parser);
      case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
      default -> null;
    };
  }

  private Double readFraction(JsonParser parser) throws IOException {
    double value = parser.getDoubleValue();
    if (!Double.isFinite(value)) {
      throw failure(parser.currentTokenLocation(), "this number is too large.");
    }
    return value;
  }

  private Map<String, @Nullable Object> readObject(JsonParser parser, int depth)
      throws IOException {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String key = parser.currentName();
      if (object.containsKey(key)) {
        throw failure(
            parser.currentTokenLocation(), "duplicate key \"" + key + "\". Remove one of the two.");
      }
      parser.nextToken();
      object.put(key, readValue(parser, depth + 1));
    }
    return object;
  }

  private List<@Nullable Object> readArray(JsonParser parser, int depth) throws IOException {
    List<@Nullable Object> array = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      array.add(readValue(parser, depth + 1));
    }
    return array;
  }

  private int offsetOf(JsonLocation place) {
    return (int) Math.max(0, Math.min(place.getCharOffset(), text.length()));
  }

  private BadInputException failure(JsonLocation place, String problem) {
    return new BadInputException(TextDecoder.place(name, text, offsetOf(place)) + ": " + problem);
  }
}
