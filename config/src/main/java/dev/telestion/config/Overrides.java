package dev.telestion.config;

import dev.telestion.common.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What the operator sets above the descriptors.
 *
 * @param layers lowest first: the stores, {@code CONFIG_FILE}, environment, {@code --conf}, single
 *     keys
 * @param files the files that were read
 */
public record Overrides(List<Layer> layers, List<Path> files, List<String> warnings) {
  public static final String CONFIG_FILE = "CONFIG_FILE";
  public static final String CONFIG_KEY = "CONFIG_KEY";

  /** Whether the environment variable is the launcher's own, and so never configuration. */
  public static boolean isLauncherVariable(String name) {
    return name.startsWith("TELESTION_")
        || name.startsWith("WATCHDOG_")
        || name.equals("JAVA_OPTS")
        || name.equals("NOTIFY_SOCKET");
  }

  /**
   * Reads the files that the environment and the arguments name.
   *
   * @param conf each a file or a JSON object
   */
  public static Overrides read(
      Map<String, String> environment,
      List<String> conf,
      List<Assignment> assignments,
      List<String> stores,
      ConfigStores reader) {
    ConfigFiles files = new ConfigFiles(reader);
    List<Layer> layers = new ArrayList<>(environmentLayers(environment));
    for (String fileOrJson : conf) {
      layers.add(confLayer(fileOrJson, files));
    }
    for (Assignment assignment : assignments) {
      layers.add(assignment.toLayer());
    }
    String file = lastText(layers, CONFIG_FILE);
    String key = lastText(layers, CONFIG_KEY);
    if (file != null) {
      layers.add(0, fileLayer(file, key, files));
    } else if (key != null) {
      throw new BadInputException(
          "CONFIG_KEY is set, but CONFIG_FILE is not. Name the file, or unset CONFIG_KEY.");
    }
    List<Layer> all = new ArrayList<>();
    for (String store : stores) {
      all.addAll(files.stores(store));
    }
    all.addAll(layers);
    return new Overrides(List.copyOf(all), List.copyOf(files.read), List.copyOf(files.warnings));
  }

  /** Whatever does is never named as a file: it may hold a secret. */
  public static boolean looksLikeJson(String fileOrJson) {
    String start = fileOrJson.stripLeading();
    return start.startsWith("{") || start.startsWith("[") || start.contains("\":");
  }

  private static List<Layer> environmentLayers(Map<String, String> environment) {
    Map<String, @Nullable Object> plain = new TreeMap<>();
    List<Layer> layers = new ArrayList<>();
    layers.add(new Layer(Layer.Kind.ENVIRONMENT, "environment", plain));
    for (Map.Entry<String, String> variable : environment.entrySet()) {
      String name = variable.getKey();
      if (name.startsWith("services.")) {
        List<String> path = List.of(name.split("\\.", JsonReader.MAX_DEPTH));
        layers.add(Layer.of(Layer.Kind.ENVIRONMENT, "environment", path, variable.getValue()));
      } else if (!isLauncherVariable(name)) {
        plain.put(name, variable.getValue());
      }
    }
    return layers;
  }

  private static Layer confLayer(String fileOrJson, ConfigFiles files) {
    if (looksLikeJson(fileOrJson)) {
      Object json = JsonText.parse(fileOrJson, "--conf");
      return new Layer(Layer.Kind.COMMAND_LINE, "--conf", JsonText.requireObject(json, "--conf"));
    }
    return new Layer(
        Layer.Kind.COMMAND_LINE, "--conf " + fileOrJson, files.file("--conf", fileOrJson));
  }

  private static Layer fileLayer(String file, @Nullable String key, ConfigFiles files) {
    Map<String, @Nullable Object> root = files.file(CONFIG_FILE, file);
    if (key == null) {
      return new Layer(Layer.Kind.FILE, file, root);
    }
    if (!root.containsKey(key)) {
      throw new BadInputException(
          "CONFIG_KEY \"%s\" is not in %s. Its keys are: %s."
              .formatted(key, file, Spelling.list(root.keySet())));
    }
    String name = "CONFIG_KEY \"" + key + "\" in " + file;
    return new Layer(
        Layer.Kind.FILE, file + " (" + key + ")", JsonText.requireObject(root.get(key), name));
  }

  private static @Nullable String lastText(List<Layer> layers, String key) {
    for (int i = layers.size() - 1; i >= 0; i--) {
      Object value = layers.get(i).values().get(key);
      if (value != null) {
        if (!((value instanceof Untyped given ? given.text() : value) instanceof String text)) {
          throw new BadInputException(key + " needs a text as its value: --" + key + "=…");
        }
        return text.isEmpty() ? null : text;
      }
    }
    return null;
  }
}
