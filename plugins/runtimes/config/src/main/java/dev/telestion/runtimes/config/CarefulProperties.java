package dev.telestion.runtimes.config;

import dev.telestion.common.BadInputException;
import dev.telestion.config.JsonValues;
import io.vertx.config.spi.ConfigProcessor;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * vertx-config reads properties as Latin-1, takes the last of two equal keys, and {@code 007} for
 * 7. So it gets checked ASCII, and gives text, which is typed here.
 */
public final class CarefulProperties extends CarefulFormat {
  private static final int DEEPEST = 200;
  private static final Pattern ESCAPE = Pattern.compile("\\\\(u\\p{XDigit}{4}|.)");

  @Override
  public String name() {
    return StoreReader.OURS + "properties";
  }

  @Override
  Future<JsonObject> read(Vertx vertx, String text, String name) {
    Map<String, String> places = check(text.lines().toList(), name);
    StringBuilder ascii = new StringBuilder();
    text.chars()
        .forEach(
            c ->
                ascii.append(
                    c < 128
                        ? String.valueOf((char) c)
                        : "\\u" + HexFormat.of().toHexDigits((char) c)));
    return stockFormat()
        .process(vertx, JsonObject.of("raw-data", true), Buffer.buffer(ascii.toString()))
        .map(
            flat -> {
              Map<String, @Nullable Object> root = new LinkedHashMap<>();
              places.forEach((key, place) -> nest(root, key, typed(flat.getString(key)), place));
              return new JsonObject(root);
            });
  }

  private static ConfigProcessor stockFormat() {
    return ServiceLoader.load(ConfigProcessor.class, ConfigProcessor.class.getClassLoader())
        .stream()
        .map(ServiceLoader.Provider::get)
        .filter(format -> format.name().equals("properties"))
        .findFirst()
        .orElseThrow();
  }

  /** Returns the place of each key. */
  private static Map<String, String> check(List<String> lines, String name) {
    Map<String, String> places = new LinkedHashMap<>();
    for (int i = 0; i < lines.size(); i++) {
      String place = name + ":" + (i + 1) + ": ";
      String start = lines.get(i).replaceFirst("^[ \t\f]+", "");
      if (start.isEmpty() || start.startsWith("#") || start.startsWith("!")) {
        continue;
      }
      StringBuilder entry = new StringBuilder(start);
      while (ESCAPE.matcher(lines.get(i)).replaceAll("").endsWith("\\") && i + 1 < lines.size()) {
        entry.append('\n').append(lines.get(++i));
      }
      String key = keyOf(entry.toString(), place);
      if (places.put(key, place) != null) {
        throw new BadInputException(
            place + "duplicate key \"" + key + "\". Remove one of the two.");
      }
    }
    return places;
  }

  private static String keyOf(String entry, String place) {
    if (ESCAPE
        .matcher(entry)
        .results()
        .anyMatch(
            escape ->
                escape.group(1).length() == 1
                    && "tnrf\\ :=#!".indexOf(escape.group(1).charAt(0)) < 0)) {
      throw new BadInputException(place + "unknown escape. Write a backslash as \\\\.");
    }
    Properties one = new Properties();
    try {
      one.load(new StringReader(entry));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    String key = one.stringPropertyNames().stream().findFirst().orElse("");
    if (key.isEmpty()
        || "{[\"<`".indexOf(key.charAt(0)) >= 0
        || entry.strip().equals(key)
        || key.chars().anyMatch(c -> c > 127 && Character.isSpaceChar(c))) {
      throw new BadInputException(place + "this is no property. Write KEY=VALUE.");
    }
    return key;
  }

  /** Text stays text, unless a number or a switch is spelled just so. */
  private static Object typed(String text) {
    return JsonValues.readAs("number", text)
        .or(() -> JsonValues.readAs("boolean", text))
        .filter(value -> value.toString().equals(text))
        .orElse(text);
  }

  private static void nest(
      Map<String, @Nullable Object> root, String key, Object value, String place) {
    String[] steps = key.split("\\.", -1);
    if (steps.length > DEEPEST || List.of(steps).contains("")) {
      throw new BadInputException(
          place + "the key has an empty part, or more than the limit of 200.");
    }
    Map<String, @Nullable Object> parent = root;
    for (int i = 0; parent != null && i < steps.length - 1; i++) {
      parent = JsonValues.asObject(parent.computeIfAbsent(steps[i], step -> new LinkedHashMap<>()));
    }
    if (parent == null || parent.putIfAbsent(steps[steps.length - 1], value) != null) {
      throw new BadInputException(
          place
              + "\""
              + key
              + "\" clashes with an earlier key: one name cannot have both a value and keys below it.");
    }
  }
}
