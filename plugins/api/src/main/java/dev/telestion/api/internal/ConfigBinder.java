package dev.telestion.api.internal;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.telestion.common.ServiceFailure;
import io.vertx.core.json.JsonObject;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a configuration into a record. Unlike Jackson it reports every problem at once, never
 * quotes a value, which may be a secret, and costs next to no start-up time.
 */
public final class ConfigBinder {
  private final List<String> missing = new ArrayList<>();
  private final List<String> wrong = new ArrayList<>();

  private ConfigBinder() {}

  public static Object bind(Type type, JsonObject config, JsonObject defaults) {
    ConfigBinder binder = new ConfigBinder();
    Object bound = binder.value("", type, merged(defaults.getMap(), config.getMap()));
    if (!binder.missing.isEmpty()) {
      binder.wrong.add(0, "missing " + String.join(", ", binder.missing));
    }
    if (bound == null || !binder.wrong.isEmpty()) {
      throw new ServiceFailure("Bad configuration: " + String.join("; ", binder.wrong));
    }
    return bound;
  }

  public static JsonObject componentsOf(Object config) {
    if (!config.getClass().isRecord()) {
      return RecordJson.encode(config);
    }
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    try {
      for (RecordComponent component : config.getClass().getRecordComponents()) {
        component.getAccessor().setAccessible(true);
        Object value = component.getAccessor().invoke(config);
        values.put(
            keyOf(component),
            value instanceof Record nested ? componentsOf(nested).getMap() : value);
      }
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot read " + config.getClass().getName(), e);
    }
    return new JsonObject(values);
  }

  private @Nullable Object value(String key, Type type, Object given) {
    Class<?> raw = ConfigType.erasure(type);
    try {
      if (raw == Optional.class) {
        Object inner = given instanceof Optional<?> optional ? optional.orElse(null) : given;
        return Optional.ofNullable(inner).map(v -> value(key, ConfigType.argument(type, 0), v));
      } else if (raw.isRecord()) {
        return raw.isInstance(given) ? given : record(key, raw, ConfigValues.object(given));
      } else if (raw == List.class || raw == Collection.class || raw == Set.class) {
        List<Object> items = items(key, ConfigType.argument(type, 0), given);
        return raw == Set.class ? new LinkedHashSet<>(items) : items;
      } else if (raw.isArray() && raw != byte[].class && !raw.isInstance(given)) {
        List<Object> items = items(key, raw.getComponentType(), given);
        Object array = Array.newInstance(raw.getComponentType(), items.size());
        for (int i = 0; i < items.size(); i++) {
          Array.set(array, i, items.get(i));
        }
        return array;
      } else if (raw == Map.class) {
        return entries(key, type, given);
      }
      return ConfigValues.convert(type, given);
    } catch (ConfigValues.Mismatch e) {
      wrong.add((key.isEmpty() ? "it" : key) + " must be " + e.getMessage());
      return null;
    }
  }

  private List<Object> items(String key, Type type, Object given) {
    List<Object> items = new ArrayList<>();
    int index = 0;
    for (Object item : ConfigValues.array(given)) {
      String place = key + "[" + index++ + "]";
      if (item == null) {
        missing.add(place);
      } else {
        Optional.ofNullable(value(place, type, item)).ifPresent(items::add);
      }
    }
    return items;
  }

  private Map<Object, Object> entries(String key, Type type, Object given) {
    Map<Object, Object> entries = new LinkedHashMap<>();
    ConfigValues.object(given)
        .forEach(
            (name, item) -> {
              String place = below(key, String.valueOf(name));
              Object typedName = value(place, ConfigType.argument(type, 0), name);
              if (typedName != null && item != null) {
                entries.put(typedName, value(place, ConfigType.argument(type, 1), item));
              }
            });
    return entries;
  }

  private @Nullable Object record(String key, Class<?> type, Map<?, ?> given) {
    int problems = missing.size() + wrong.size();
    RecordComponent[] components = type.getRecordComponents();
    Map<?, ?> values = merged(defaultsOf(type), given);
    Class<?>[] types = new Class<?>[components.length];
    @Nullable Object[] arguments = new Object[components.length];
    for (int i = 0; i < components.length; i++) {
      String name = keyOf(components[i]);
      Object value = values.get(name);
      types[i] = components[i].getType();
      if (value != null) {
        arguments[i] = value(below(key, name), components[i].getGenericType(), value);
      } else if (types[i] == Optional.class) {
        arguments[i] = Optional.empty();
      } else if (types[i].isPrimitive()
          || !(values.containsKey(name) || isNullable(components[i]))) {
        missing.add(below(key, name));
      }
    }
    return missing.size() + wrong.size() > problems ? null : construct(key, type, types, arguments);
  }

  private @Nullable Object construct(
      String key, Class<?> type, Class<?>[] types, @Nullable Object[] arguments) {
    try {
      Constructor<?> constructor = type.getDeclaredConstructor(types);
      constructor.setAccessible(true);
      return constructor.newInstance(arguments);
    } catch (InvocationTargetException e) {
      Throwable refusal = e.getTargetException();
      String why = Objects.requireNonNullElse(refusal.getMessage(), refusal.toString());
      wrong.add(key.isEmpty() ? why : key + ": " + why);
      return null;
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot create " + type.getName(), e);
    }
  }

  private static Map<?, ?> defaultsOf(Class<?> type) {
    try {
      Constructor<?> constructor = type.getDeclaredConstructor();
      constructor.setAccessible(true);
      return componentsOf(constructor.newInstance()).getMap();
    } catch (NoSuchMethodException e) {
      return Map.of();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot create the defaults of " + type.getName(), e);
    }
  }

  /** A null in the result is a default of null; one that is given counts as absent. */
  private static Map<?, ?> merged(Map<?, ?> defaults, Map<?, ?> given) {
    Map<Object, @Nullable Object> merged = new LinkedHashMap<>(defaults);
    given.forEach(
        (key, value) -> {
          Object below = merged.get(key);
          if (below != null && value != null && isObject(below) && isObject(value)) {
            merged.put(key, merged(ConfigValues.object(below), ConfigValues.object(value)));
          } else if (value != null) {
            merged.put(key, value);
          }
        });
    return merged;
  }

  private static boolean isObject(Object value) {
    return value instanceof Map || value instanceof JsonObject;
  }

  private static boolean isNullable(RecordComponent component) {
    return Stream.of(component.getAnnotatedType(), component.getAccessor())
        .flatMap(element -> Stream.of(element.getAnnotations()))
        .anyMatch(annotation -> annotation.annotationType().getSimpleName().equals("Nullable"));
  }

  private static String keyOf(RecordComponent component) {
    JsonProperty renamed = component.getAccessor().getAnnotation(JsonProperty.class);
    return renamed == null || renamed.value().isEmpty() ? component.getName() : renamed.value();
  }

  private static String below(String key, String name) {
    return key.isEmpty() ? name : key + "." + name;
  }
}
