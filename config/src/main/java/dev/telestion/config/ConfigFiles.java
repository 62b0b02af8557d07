package dev.telestion.config;

import dev.telestion.common.BadInputException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the operator's config files and stores, and notes the files behind them. */
final class ConfigFiles {
  private static final Set<String> STORE_FIELDS = Set.of("type", "format", "config", "optional");

  final List<Path> read = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();
  private final ConfigStores stores;

  ConfigFiles(ConfigStores stores) {
    this.stores = stores;
  }

  Map<String, @Nullable Object> file(String namedBy, String file) {
    try {
      read.add(Path.of(file));
      try {
        return JsonText.requireObject(JsonText.read(Path.of(file)), file);
      } catch (JsonText.Empty empty) {
        return Map.of();
      } catch (BadInputException notJson) {
        if (formatOf(file).equals("json") || !Files.isRegularFile(Path.of(file))) {
          throw notJson;
        }
        return stores.read(
            Map.of("type", "file", "format", formatOf(file), "config", Map.of("path", file)));
      }
    } catch (BadInputException | InvalidPathException e) {
      throw new BadInputException(e.getMessage() + "\n" + namedBy + " names this file.", e);
    }
  }

  /** A layer for the store, or for each of an array of them. */
  List<Layer> stores(String fileOrJson) {
    boolean inline = Overrides.looksLikeJson(fileOrJson);
    if (!inline) {
      read.add(Path.of(fileOrJson));
    }
    String name = inline ? "--config-store" : "--config-store " + fileOrJson;
    Object json = inline ? JsonText.parse(fileOrJson, name) : JsonText.read(Path.of(fileOrJson));
    List<Layer> layers = new ArrayList<>();
    for (Object one : json instanceof List<?> several ? several : Collections.singletonList(json)) {
      layers.add(store(new HashMap<>(JsonText.requireObject(one, name)), name));
    }
    return layers;
  }

  private Layer store(Map<String, @Nullable Object> store, String name) {
    for (String field : store.keySet()) {
      if (!STORE_FIELDS.contains(field)) {
        throw new BadInputException(
            name
                + ": unknown field \""
                + field
                + "\". A store has type, format, config and optional."
                + Spelling.suggestion(field, STORE_FIELDS));
      }
    }
    if (!(store.get("type") instanceof String type)) {
      throw new BadInputException(
          name
              + " needs a \"type\", such as {\"type\": \"file\", \"config\": {\"path\": \"site.yaml\"}}.");
    }
    String origin = "the " + type + " store";
    if ((type.equals("file") || type.equals("directory"))
        && store.get("config") instanceof Map<?, ?> config
        && config.get("path") instanceof String path
        && path.indexOf(0) < 0) {
      origin += " " + path;
      read.add(Path.of(path));
      store.putIfAbsent("format", type.equals("file") ? formatOf(path) : "json");
    }
    try {
      return layerOf(type, origin, stores.read(store));
    } catch (BadInputException e) {
      String problem = "Cannot read " + origin + ": " + e.getMessage();
      if (!Boolean.TRUE.equals(store.get("optional"))) {
        throw new BadInputException(
            problem
                + "\n"
                + name
                + " names it. With \"optional\": true, the station goes on without it.",
            e);
      }
      Map<String, @Nullable Object> last = stores.lastRead(store);
      warnings.add(
          problem
              + " It is optional, and "
              + (last == null ? "left out." : "keeps its last values."));
      return layerOf(type, origin, last == null ? Map.of() : last);
    }
  }

  private static Layer layerOf(String type, String origin, Map<String, @Nullable Object> content) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>(content);
    values.keySet().removeIf(Overrides::isLauncherVariable);
    return new Layer(
        type.equals("env") || type.equals("sys") ? Layer.Kind.ENVIRONMENT : Layer.Kind.FILE,
        origin,
        values);
  }

  private static String formatOf(String file) {
    String name = file.toLowerCase(Locale.ROOT);
    return name.endsWith(".yaml") || name.endsWith(".yml")
        ? "yaml"
        : name.endsWith(".properties") ? "properties" : "json";
  }
}
