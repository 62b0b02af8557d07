package dev.telestion.config;

import dev.telestion.common.BadInputException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What the operator sets above the descriptors.
 *
 * @param layers lowest first: {@code CONFIG_FILE}, environment, {@code --conf}, single keys
 * @param files the files that were read
 */
public record Overrides(List<Layer> layers, List<Path> files) {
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
      Map<String, String> environment, List<String> conf, List<Assignment> assignments) {
    List<Path> files = new ArrayList<>();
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
    return new Overrides(List.copyOf(layers), List.copyOf(files));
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

  private static Layer confLayer(String fileOrJson, List<Path> files) {
    String start = fileOrJson.stripLeading();
    // Whatever looks like JSON is never named as a file: it may hold a secret.
    if (start.startsWith("{") || start.startsWith("[") || start.contains("\":")) {
      Object json = JsonText.parse(fileOrJson, "--conf");
      return new Layer(Layer.Kind.COMMAND_LINE, "--conf", JsonText.requireObject(json, "--conf"));
    }
    return new Layer(
        Layer.Kind.COMMAND_LINE, "--conf " + fileOrJson, readFile("--conf", fileOrJson, files));
  }

  private static Layer fileLayer(String file, @Nullable String key, List<Path> files) {
    Map<String, @Nullable Object> root = readFile(CONFIG_FILE, file, files);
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

  private static Map<String, @Nullable Object> readFile(
      String namedBy, String file, List<Path> files) {
    try {
      files.add(Path.of(file));
      return JsonText.requireObject(JsonText.read(Path.of(file)), file);
    } catch (BadInputException | InvalidPathException e) {
      throw new BadInputException(e.getMessage() + "\n" + namedBy + " names this file.", e);
    }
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
