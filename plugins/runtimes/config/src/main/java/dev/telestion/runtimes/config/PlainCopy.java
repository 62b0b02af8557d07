package dev.telestion.runtimes.config;

import dev.telestion.common.BadInputException;
import dev.telestion.config.Heap;
import dev.telestion.config.JsonText;
import dev.telestion.config.SpelledNumber;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns a store's content into plain JSON values, since one from the service path may hold whatever
 * Vert.x can encode. What the content shares, as a YAML anchor does, stays shared.
 */
final class PlainCopy {
  private record Copied(Object value, int depth) {}

  private final String name;
  private final IdentityHashMap<Object, Copied> copies = new IdentityHashMap<>();

  PlainCopy(String name) {
    this.name = name;
  }

  @Nullable Object of(@Nullable Object value, int depth) {
    Object given =
        value instanceof JsonObject object
            ? object.getMap()
            : value instanceof JsonArray array ? array.getList() : value;
    if (given instanceof Map || given instanceof List) {
      // Further down, the same value may be nested too deeply.
      Copied known = copies.get(given);
      if (known == null || known.depth() < depth) {
        known = new Copied(container(given, depth), depth);
        copies.put(given, known);
      }
      return known.value();
    }
    return given == null
            || given instanceof String
            || given instanceof Boolean
            || given instanceof SpelledNumber
            || given instanceof Integer
        ? given
        : JsonText.parse(Json.encode(given), "its content");
  }

  private Object container(Object given, int depth) {
    if (depth > CarefulFormat.DEEPEST) {
      throw new BadInputException("its content is nested deeper than the limit of 200 levels.");
    }
    Heap.require(0, name);
    if (given instanceof Map<?, ?> object) {
      Map<String, @Nullable Object> copy = new LinkedHashMap<>();
      object.forEach((key, inner) -> copy.put(String.valueOf(key), of(inner, depth + 1)));
      return copy;
    }
    List<@Nullable Object> copy = new ArrayList<>();
    ((List<?>) given).forEach(inner -> copy.add(of(inner, depth + 1)));
    return copy;
  }
}
