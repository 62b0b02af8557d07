package dev.telestion.config;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** All that a schema says about one place in a value, with references and branches followed. */
final class SchemaNode {
  private static final List<String> BRANCHES =
      List.of("allOf", "anyOf", "oneOf", "if", "then", "else");

  private final Map<String, @Nullable Object> document;
  private final List<Map<String, @Nullable Object>> parts = new ArrayList<>();
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>(4));

  private SchemaNode(Map<String, @Nullable Object> document) {
    this.document = document;
  }

  static SchemaNode rootOf(Map<String, @Nullable Object> document) {
    SchemaNode root = new SchemaNode(document);
    root.add(document);
    return root;
  }

  boolean isEmpty() {
    return parts.isEmpty();
  }

  SchemaNode property(String key) {
    SchemaNode child = new SchemaNode(document);
    for (Map<String, @Nullable Object> part : parts) {
      List<@Nullable Object> named = schemasNaming(part, key);
      child.add(named.isEmpty() ? part.get("additionalProperties") : named);
    }
    return child;
  }

  SchemaNode item(int index) {
    SchemaNode child = new SchemaNode(document);
    for (Map<String, @Nullable Object> part : parts) {
      Object items = part.get("items");
      if (part.getOrDefault("prefixItems", items) instanceof List<?> tuple
          && index < tuple.size()) {
        child.add(tuple.get(index));
      } else {
        child.add(items instanceof List ? part.get("additionalItems") : items);
      }
    }
    return child;
  }

  boolean mentions(String key) {
    for (Map<String, @Nullable Object> part : parts) {
      if (!schemasNaming(part, key).isEmpty()
          || (part.get("required") instanceof List<?> required && required.contains(key))) {
        return true;
      }
    }
    return false;
  }

  Set<String> propertyNames() {
    Set<String> names = new LinkedHashSet<>();
    parts.forEach(part -> names.addAll(objectOf(part, "properties").keySet()));
    return names;
  }

  /** The declared types, and those that an {@code enum} or {@code const} implies. */
  Set<String> types() {
    Set<String> types = new LinkedHashSet<>();
    for (Map<String, @Nullable Object> part : parts) {
      if (part.get("type") instanceof List<?> several) {
        several.forEach(type -> types.add(String.valueOf(type)));
      } else if (part.get("type") instanceof String type) {
        types.add(type);
      } else if (part.get("enum") instanceof List<?> choices) {
        choices.forEach(choice -> types.add(JsonValues.typeOf(choice)));
      } else if (part.containsKey("const")) {
        types.add(JsonValues.typeOf(part.get("const")));
      }
    }
    return types;
  }

  boolean isWriteOnly() {
    return parts.stream().anyMatch(part -> part.get("writeOnly") instanceof Boolean flag && flag);
  }

  private static List<@Nullable Object> schemasNaming(
      Map<String, @Nullable Object> part, String key) {
    List<@Nullable Object> named = new ArrayList<>();
    if (objectOf(part, "properties").containsKey(key)) {
      named.add(objectOf(part, "properties").get(key));
    }
    for (Map.Entry<String, @Nullable Object> entry :
        objectOf(part, "patternProperties").entrySet()) {
      if (Pattern.compile(entry.getKey()).matcher(key).find()) {
        named.add(entry.getValue());
      }
    }
    return named;
  }

  private void add(@Nullable Object schemas) {
    if (schemas instanceof List<?> several) {
      several.forEach(this::add);
    }
    Map<String, @Nullable Object> part = JsonValues.asObject(schemas);
    if (part == null || !seen.add(part)) {
      return;
    }
    parts.add(part);
    for (String keyword : List.of("$ref", "$dynamicRef", "$recursiveRef")) {
      if (part.get(keyword) instanceof String reference) {
        add(follow(reference));
      }
    }
    BRANCHES.forEach(branch -> add(part.get(branch)));
    objectOf(part, "dependentSchemas").values().forEach(this::add);
  }

  private @Nullable Object follow(String reference) {
    int hash = (reference + "#").indexOf('#');
    String id = reference.substring(0, hash);
    String fragment = reference.substring(Math.min(hash + 1, reference.length()));
    Object target =
        id.isEmpty()
            ? document
            : find(
                document,
                part ->
                    part.get("$id") instanceof String own
                        && (own.equals(id) || own.endsWith("/" + id) || id.endsWith("/" + own)));
    if (!fragment.isEmpty() && !fragment.startsWith("/")) {
      return find(
          target,
          part ->
              fragment.equals(part.get("$anchor"))
                  || fragment.equals(part.get("$dynamicAnchor"))
                  || ("#" + fragment).equals(part.getOrDefault("$id", part.get("id"))));
    }
    for (String step : SchemaValidation.pathOf(fragment)) {
      if (target instanceof List<?> array && step.matches("\\d{1,9}")) {
        target = Integer.parseInt(step) < array.size() ? array.get(Integer.parseInt(step)) : null;
      } else {
        target = target instanceof Map<?, ?> object ? object.get(step) : null;
      }
    }
    return target;
  }

  private static @Nullable Object find(
      @Nullable Object within, Predicate<Map<String, @Nullable Object>> wanted) {
    Map<String, @Nullable Object> part = JsonValues.asObject(within);
    if (part != null && wanted.test(part)) {
      return part;
    }
    Collection<?> children = List.of();
    if (part != null) {
      children = part.values();
    } else if (within instanceof List<?> array) {
      children = array;
    }
    for (Object inner : children) {
      Object found = find(inner, wanted);
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  private static Map<String, @Nullable Object> objectOf(
      Map<String, @Nullable Object> part, String keyword) {
    Map<String, @Nullable Object> object = JsonValues.asObject(part.get(keyword));
    return object == null ? Map.of() : object;
  }

  /** What the first schema that has the keyword says. */
  @Nullable Object keyword(String name) {
    for (Map<String, @Nullable Object> part : parts) {
      if (part.containsKey(name)) {
        return part.get(name);
      }
    }
    return null;
  }
}
