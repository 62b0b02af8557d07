package dev.telestion.config;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The values from one place.
 *
 * @param origin that place, as shown to users
 */
public record Layer(Kind kind, String origin, Map<String, @Nullable Object> values) {
  public enum Kind {
    DEFAULT,
    DESCRIPTOR,
    /** A descriptor whose text values are for {@link Expansion}. */
    TEMPLATE,
    FILE,
    ENVIRONMENT,
    COMMAND_LINE
  }

  /** A layer with one value, at a path of keys. */
  public static Layer of(Kind kind, String origin, List<String> path, @Nullable Object value) {
    Map<String, @Nullable Object> root = new LinkedHashMap<>();
    Map<String, @Nullable Object> parent = root;
    for (String key : path.subList(0, path.size() - 1)) {
      Map<String, @Nullable Object> child = new LinkedHashMap<>();
      parent.put(key, child);
      parent = child;
    }
    parent.put(path.get(path.size() - 1), value);
    return new Layer(kind, origin, root);
  }

  /** The object at the path as a layer of its own, if there is one. */
  public Optional<Layer> section(List<String> path) {
    Map<String, @Nullable Object> section = objectAt(path);
    return section == null ? Optional.empty() : Optional.of(new Layer(kind, origin, section));
  }

  public Layer without(String key) {
    Map<String, @Nullable Object> rest = new LinkedHashMap<>(values);
    rest.remove(key);
    return new Layer(kind, origin, rest);
  }

  public Layer only(Set<String> keys) {
    Map<String, @Nullable Object> kept = new LinkedHashMap<>(values);
    kept.keySet().retainAll(keys);
    return new Layer(kind, origin, kept);
  }

  @Nullable Map<String, @Nullable Object> objectAt(List<String> path) {
    Map<String, @Nullable Object> object = values;
    for (String key : path) {
      object = JsonValues.asObject(object.get(key));
      if (object == null) {
        return null;
      }
    }
    return object;
  }

  @Override
  public String toString() {
    return origin;
  }
}
