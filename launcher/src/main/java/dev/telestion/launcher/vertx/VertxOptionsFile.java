package dev.telestion.launcher.vertx;

import dev.telestion.common.BadInputException;
import dev.telestion.config.JsonOutput;
import dev.telestion.config.JsonText;
import dev.telestion.config.JsonValues;
import dev.telestion.config.Spelling;
import io.vertx.core.VertxOptions;
import io.vertx.core.json.JsonObject;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Reads {@code --options}. Vert.x alone would pass over a mistyped field or value in silence. */
public final class VertxOptionsFile {
  private VertxOptionsFile() {}

  /** Returns the options as JSON, once it has checked them. */
  public static String read(String fileOrJson) {
    // Whatever looks like JSON is never named as a file: it may hold a key store's password.
    boolean inline = fileOrJson.stripLeading().startsWith("{") || fileOrJson.contains("\":");
    String name = inline ? "--options" : fileOrJson;
    Map<String, @Nullable Object> json =
        JsonText.requireObject(
            inline ? JsonText.parse(fileOrJson, name) : JsonText.read(Path.of(fileOrJson)), name);
    check(json, VertxOptions.class, name + ": ");
    for (String field : json.keySet()) {
      try {
        var unused = new VertxOptions(new JsonObject().put(field, json.get(field)));
      } catch (RuntimeException e) {
        throw new BadInputException(
            name + ": Vert.x refuses \"" + field + "\": " + e.getMessage(), e);
      }
    }
    return JsonOutput.compact(json);
  }

  private static void check(Map<String, @Nullable Object> json, Class<?> options, String place) {
    Map<String, Class<?>> fields = fieldsOf(options);
    json.forEach(
        (field, value) -> {
          Class<?> type = fields.get(field);
          Map<String, @Nullable Object> nested = JsonValues.asObject(value);
          if (type == null) {
            LoggerFactory.getLogger(VertxOptionsFile.class)
                .warn(
                    "{}{} is unknown to Vert.x.{}",
                    place,
                    field,
                    Spelling.suggestion(field, fields.keySet()));
          } else if (type == boolean.class && !(value instanceof Boolean)) {
            throw new BadInputException(place + field + " must be true or false.");
          } else if ((type == int.class || type == long.class) && !(value instanceof Number)) {
            throw new BadInputException(place + field + " must be a number.");
          } else if (nested != null && type.getName().startsWith("io.vertx.")) {
            // Metrics and tracing have more fields than their base classes show.
            if (!field.equals("metricsOptions") && !field.equals("tracingOptions")) {
              check(nested, type, place + field + ".");
            }
          }
        });
  }

  private static Map<String, Class<?>> fieldsOf(Class<?> options) {
    Map<String, Class<?>> fields = new TreeMap<>();
    for (Method method : options.getMethods()) {
      String name = method.getName();
      if (name.startsWith("set") && method.getParameterCount() == 1) {
        fields.put(propertyOf(name.substring(3)), method.getParameterTypes()[0]);
      } else if (name.startsWith("add") && method.getParameterCount() == 1) {
        fields.putIfAbsent(propertyOf(name.substring(3)) + "s", List.class);
      }
    }
    return fields;
  }

  /** As Vert.x spells it: "HAGroup" is "haGroup". */
  private static String propertyOf(String name) {
    int capitals = 1;
    while (capitals + 1 < name.length()
        && Character.isUpperCase(name.charAt(capitals))
        && Character.isUpperCase(name.charAt(capitals + 1))) {
      capitals++;
    }
    return name.substring(0, capitals).toLowerCase(Locale.ROOT) + name.substring(capitals);
  }
}
