package dev.telestion.config;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Quantities;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A JSON Schema for a configuration. */
public final class ConfigSchema {
  private final Map<String, @Nullable Object> document;
  private final String origin;
  private final SchemaNode root;
  private @Nullable SchemaValidation validation;

  /**
   * Wraps a schema that was read from a descriptor.
   *
   * @param origin the file that holds it, for messages
   */
  public ConfigSchema(Map<String, @Nullable Object> document, String origin) {
    this.document = document;
    this.origin = origin;
    checkPatterns(document);
    this.root = SchemaNode.rootOf(document);
  }

  public String origin() {
    return origin;
  }

  /** Whether the schema names this top-level key. */
  public boolean mentions(String key) {
    return root.mentions(key);
  }

  /** The top-level keys that it names. */
  public Set<String> keys() {
    return root.propertyNames();
  }

  /** What it says of a top-level key, such as its {@code default}. */
  public @Nullable Object keyword(String key, String keyword) {
    return root.property(key).keyword(keyword);
  }

  public Set<String> typesOf(String key) {
    return root.property(key).types();
  }

  public boolean requires(String key) {
    return document.get("required") instanceof List<?> required && required.contains(key);
  }

  SchemaNode root() {
    return root;
  }

  Map<String, @Nullable Object> convert(Map<String, @Nullable Object> values) {
    Map<String, @Nullable Object> converted = new LinkedHashMap<>(values);
    converted.replaceAll((key, value) -> convert(value, root.property(key)));
    return converted;
  }

  synchronized List<SchemaValidation.Violation> validate(Map<String, @Nullable Object> values) {
    try {
      if (validation == null) {
        validation = new SchemaValidation(document, root);
      }
      List<SchemaValidation.Violation> violations = new ArrayList<>(validation.validate(values));
      checkQuantities(values, root, List.of(), violations);
      return violations;
    } catch (RuntimeException | StackOverflowError e) {
      throw new BadInputException(
          origin + ": configSchema is not a usable JSON Schema: " + describe(e) + ".", e);
    }
  }

  /**
   * Two formats of our own, so that no schema has to spell out the grammar of sizes and durations.
   */
  private static void checkQuantities(
      @Nullable Object value,
      SchemaNode node,
      List<String> path,
      List<SchemaValidation.Violation> violations) {
    if (value instanceof Map<?, ?> object && !node.isEmpty()) {
      object.forEach(
          (key, inner) ->
              checkQuantities(
                  inner,
                  node.property(key.toString()),
                  Stream.concat(path.stream(), Stream.of(key.toString())).toList(),
                  violations));
    } else if (value instanceof String text) {
      boolean size = "telestion-size".equals(node.keyword("format"));
      try {
        if (size || "telestion-duration".equals(node.keyword("format"))) {
          var unused = size ? Quantities.size(text) : Quantities.duration(text);
        }
      } catch (IllegalArgumentException e) {
        violations.add(
            new SchemaValidation.Violation(
                path,
                String.join(".", path),
                "must be " + (size ? Quantities.A_SIZE : Quantities.A_DURATION) + "."));
      }
    }
  }

  private static String describe(Throwable fault) {
    if (fault instanceof StackOverflowError) {
      return "its references go round in a circle";
    }
    return fault instanceof ClassCastException || fault.getMessage() == null
        ? "a keyword has a value of the wrong type (\"required\", for one, takes an array)"
        : fault.getMessage().lines().findFirst().orElse("");
  }

  private static @Nullable Object convert(@Nullable Object value, SchemaNode node) {
    if (node.isEmpty()) {
      return value;
    }
    if (value instanceof SpelledNumber) {
      Set<String> types = node.types();
      boolean wantsNumber = types.contains("number") || types.contains("integer");
      return wantsNumber
          ? SpelledNumber.plain(value)
          : types.contains("string") ? value.toString() : value;
    }
    Object typed = value instanceof String text ? readAsAny(node.types(), text) : value;
    Map<String, @Nullable Object> object = JsonValues.asObject(typed);
    if (object != null) {
      Map<String, @Nullable Object> converted = new LinkedHashMap<>(object);
      converted.replaceAll((key, inner) -> convert(inner, node.property(key)));
      return converted;
    }
    if (typed instanceof List<?> array) {
      List<@Nullable Object> converted = new ArrayList<>();
      for (Object element : array) {
        converted.add(convert(element, node.item(converted.size())));
      }
      return converted;
    }
    return typed;
  }

  private static @Nullable Object readAsAny(Set<String> types, String text) {
    if (types.contains("string")) {
      return text;
    }
    for (String type : types) {
      Optional<Object> value = JsonValues.readAs(type, text);
      if (value.isPresent()) {
        return value.get();
      }
    }
    return types.contains("null") && text.equals("null") ? null : text;
  }

  private void checkPatterns(@Nullable Object part) {
    if (part instanceof List<?> array) {
      array.forEach(this::checkPatterns);
    } else if (part instanceof Map<?, ?> object) {
      if (object.get("patternProperties") instanceof Map<?, ?> patterns) {
        for (Object pattern : patterns.keySet()) {
          try {
            Pattern unused = Pattern.compile(String.valueOf(pattern));
          } catch (PatternSyntaxException e) {
            throw new BadInputException(
                "%s: configSchema has a bad pattern \"%s\": %s."
                    .formatted(origin, pattern, e.getDescription()),
                e);
          }
        }
      }
      object.values().forEach(this::checkPatterns);
    }
  }
}
