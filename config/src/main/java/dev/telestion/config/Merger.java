package dev.telestion.config;

import dev.telestion.common.BadInputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Lays layers on each other: objects merge key by key, arrays and scalars replace. */
final class Merger {
  private final Map<String, @Nullable Object> merged = new LinkedHashMap<>();
  private final List<Layer> applied = new ArrayList<>();
  private final List<String> path = new ArrayList<>();
  private final List<String> problems = new ArrayList<>();

  private final Set<Object> own = Collections.newSetFromMap(new IdentityHashMap<>());

  private Merger() {}

  static Configuration merge(List<Layer> lowestFirst) {
    Merger merger = new Merger();
    for (Layer layer : lowestFirst) {
      Map<String, @Nullable Object> values =
          layer.kind() == Layer.Kind.COMMAND_LINE ? merger.typed(layer.values()) : layer.values();
      merger.mergeInto(merger.merged, values);
      merger.applied.add(new Layer(layer.kind(), layer.origin(), values));
    }
    if (!merger.problems.isEmpty()) {
      throw new BadInputException(String.join("\n", merger.problems));
    }
    return new Configuration(merger.applied, merger.merged);
  }

  private void mergeInto(
      Map<String, @Nullable Object> target, Map<String, @Nullable Object> source) {
    for (Map.Entry<String, @Nullable Object> entry : source.entrySet()) {
      Map<String, @Nullable Object> upper = JsonValues.asObject(entry.getValue());
      if (upper == null) {
        target.put(entry.getKey(), entry.getValue());
        continue;
      }
      // Layers are shared by all members of a stack, so an object is copied only where two meet.
      Map<String, @Nullable Object> lower = JsonValues.asObject(target.get(entry.getKey()));
      if (lower == null) {
        target.put(entry.getKey(), upper);
        continue;
      }
      Map<String, @Nullable Object> both = own.contains(lower) ? lower : new LinkedHashMap<>(lower);
      own.add(both);
      target.put(entry.getKey(), both);
      mergeInto(both, upper);
    }
  }

  private Map<String, @Nullable Object> typed(Map<String, @Nullable Object> values) {
    if (!holdsUntyped(values)) {
      return values;
    }
    Map<String, @Nullable Object> result = new LinkedHashMap<>();
    for (Map.Entry<String, @Nullable Object> entry : values.entrySet()) {
      path.add(entry.getKey());
      Object value = entry.getValue();
      Map<String, @Nullable Object> object = JsonValues.asObject(value);
      if (object != null) {
        value = typed(object);
      } else if (value instanceof Untyped given) {
        value = typed(given.text());
      }
      result.put(entry.getKey(), value);
      path.remove(path.size() - 1);
    }
    return result;
  }

  private static boolean holdsUntyped(@Nullable Object value) {
    if (value instanceof Map<?, ?> object) {
      for (Object inner : object.values()) {
        if (holdsUntyped(inner)) {
          return true;
        }
      }
    }
    return value instanceof Untyped;
  }

  private Object typed(String text) {
    for (Setting below : Setting.history(applied, path)) {
      // The environment holds only strings, so it says nothing about the type.
      if (below.layer().kind() == Layer.Kind.ENVIRONMENT) {
        continue;
      }
      if (below.value() == null || below.value() instanceof String) {
        break;
      } else if (below.value() instanceof SpelledNumber) {
        return SpelledNumber.orText(text);
      }
      Object value = JsonValues.readAs(JsonValues.typeOf(below.value()), text).orElse(null);
      if (value != null) {
        return value;
      }
      String key = String.join(".", path);
      problems.add(
          "--%s must be %s, like the value from %s that it overrides. For another type, write --%s:=JSON."
              .formatted(key, JsonValues.kindOf(below.value()), below.layer().origin(), key));
      break;
    }
    return text;
  }
}
