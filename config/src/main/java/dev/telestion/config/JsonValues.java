package dev.telestion.config;

import static java.util.Objects.requireNonNull;

import dev.telestion.common.BadInputException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The types of plain JSON values, and how text is read as one of them. */
public final class JsonValues {
  private JsonValues() {}

  @SuppressWarnings("unchecked")
  public static @Nullable Map<String, @Nullable Object> asObject(@Nullable Object value) {
    return value instanceof Map ? (Map<String, @Nullable Object>) value : null;
  }

  /** The name that JSON Schema has for the value's type. */
  public static String typeOf(@Nullable Object value) {
    if (value == null) {
      return "null";
    } else if (value instanceof Map) {
      return "object";
    } else if (value instanceof List) {
      return "array";
    } else if (value instanceof Boolean) {
      return "boolean";
    }
    return value instanceof Number ? "number" : "string";
  }

  /** The value's type as part of a sentence: "an array". */
  public static String kindOf(@Nullable Object value) {
    return withArticle(typeOf(value));
  }

  static String withArticle(String type) {
    return switch (type) {
      case "null" -> type;
      case "array", "object", "integer" -> "an " + type;
      default -> "a " + type;
    };
  }

  /** The text as a value of the JSON Schema type, if it spells one. */
  public static Optional<Object> readAs(String type, String text) {
    String trimmed = text.strip();
    return switch (type) {
      case "integer", "number" -> readNumber(trimmed);
      case "boolean" ->
          switch (trimmed.toLowerCase(Locale.ROOT)) {
            case "true" -> Optional.of(true);
            case "false" -> Optional.of(false);
            default -> Optional.empty();
          };
      case "array", "object" -> readJson(trimmed).filter(value -> typeOf(value).equals(type));
      default -> Optional.empty();
    };
  }

  /** A deep copy, which the receiver may change. */
  public static Map<String, @Nullable Object> copy(Map<String, @Nullable Object> object) {
    return requireNonNull(asObject(mapTexts(object, UnaryOperator.identity())));
  }

  /** Whether any text value in it, at any depth, holds the part. */
  public static boolean holdsText(@Nullable Object value, String part) {
    Collection<?> inner =
        value instanceof Map<?, ?> object
            ? object.values()
            : value instanceof List<?> array ? array : List.of();
    for (Object element : inner) {
      if (holdsText(element, part)) {
        return true;
      }
    }
    return value instanceof String text && text.contains(part);
  }

  /** A deep copy in which each text value has been changed. Keys stay as they are. */
  public static @Nullable Object mapTexts(@Nullable Object value, UnaryOperator<String> change) {
    if (value instanceof List<?> list) {
      List<@Nullable Object> copy = new ArrayList<>(list.size());
      for (Object element : list) {
        copy.add(mapTexts(element, change));
      }
      return copy;
    } else if (value instanceof Map<?, ?> object) {
      Map<String, @Nullable Object> copy = new LinkedHashMap<>();
      for (Map.Entry<?, ?> entry : object.entrySet()) {
        copy.put(String.valueOf(entry.getKey()), mapTexts(entry.getValue(), change));
      }
      return copy;
    }
    return value instanceof String text ? change.apply(text) : SpelledNumber.plain(value);
  }

  private static Optional<Object> readNumber(String text) {
    if (text.matches("[+-]?\\d{1,1000}")) {
      return readJson(new BigInteger(text).toString());
    }
    if (text.matches("[+-]?(\\d+\\.\\d*|\\.\\d+|\\d{1,1000})([eE][+-]?\\d+)?")) {
      double value = Double.parseDouble(text);
      return Double.isFinite(value) ? Optional.of(value) : Optional.empty();
    }
    return Optional.empty();
  }

  private static Optional<Object> readJson(String text) {
    try {
      return Optional.ofNullable(JsonText.parse(text, "value"));
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }
}
