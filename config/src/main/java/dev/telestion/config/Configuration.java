package dev.telestion.config;

import dev.telestion.common.BadInputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Merged layers, which still know where each value came from. */
public final class Configuration {
  private final List<Layer> layers;
  private final Map<String, @Nullable Object> values;
  private final List<ConfigSchema> schemas;

  private final Set<String> expandedKeys;
  private final Set<String> expandedSecrets;

  Configuration(List<Layer> layers, Map<String, @Nullable Object> values) {
    this(layers, values, List.of(), Set.of(), Set.of());
  }

  private Configuration(
      List<Layer> layers,
      Map<String, @Nullable Object> values,
      List<ConfigSchema> schemas,
      Set<String> expandedKeys,
      Set<String> expandedSecrets) {
    this.layers = layers;
    this.values = values;
    this.schemas = schemas;
    this.expandedKeys = expandedKeys;
    this.expandedSecrets = expandedSecrets;
  }

  /**
   * Objects merge key by key at every depth; arrays and scalars replace.
   *
   * @throws BadInputException if a command-line value does not fit the type that it overrides
   */
  public static Configuration merge(List<Layer> lowestFirst) {
    return Merger.merge(lowestFirst);
  }

  /** The effective values, secrets included. Shared: copy them before a change. */
  public Map<String, @Nullable Object> values() {
    return Collections.unmodifiableMap(values);
  }

  /** The value as text if it is a scalar and not empty. */
  public @Nullable String text(String key) {
    Object value = values.get(key);
    boolean scalar = value instanceof String || value instanceof Number;
    return value != null && scalar && !value.equals("") ? value.toString() : null;
  }

  /** What each layer says for the path, the winner first. */
  public List<Setting> history(List<String> path) {
    return Setting.history(layers, path);
  }

  /** Whether only the environment has the key, and no schema or template mentions it. */
  public boolean isIncidental(String key) {
    for (Layer layer : layers) {
      if (layer.kind() != Layer.Kind.ENVIRONMENT && layer.values().containsKey(key)) {
        return false;
      }
    }
    return !expandedKeys.contains(key)
        && schemas.stream().noneMatch(schema -> schema.mentions(key));
  }

  /** The same, with strings converted to the types that the schemas declare. */
  public Configuration convertedBy(List<ConfigSchema> newSchemas) {
    Map<String, @Nullable Object> converted = values;
    for (ConfigSchema schema : newSchemas) {
      converted = schema.convert(converted);
    }
    return new Configuration(layers, converted, newSchemas, expandedKeys, expandedSecrets);
  }

  /**
   * A line for each way in which the values break the schemas.
   *
   * @param exempt keys that, like environment variables, a schema judges only if it mentions them
   */
  public List<String> violations(Set<String> exempt) {
    List<String> lines = new ArrayList<>();
    for (ConfigSchema schema : schemas) {
      Map<String, @Nullable Object> judged = new LinkedHashMap<>(values);
      judged
          .keySet()
          .removeIf(
              key -> !schema.mentions(key) && (exempt.contains(key) || isFromEnvironment(key)));
      for (SchemaValidation.Violation violation : schema.validate(judged)) {
        lines.add(violation.subject() + originOf(violation.path()) + " " + violation.problem());
      }
    }
    return lines.stream().distinct().toList();
  }

  public SecretValues secrets() {
    return new SecretValues(layers, schemas, expandedSecrets);
  }

  /** The same, knowing that templates ask for these keys. */
  public Configuration usedBy(Set<String> templateKeys) {
    return with(templateKeys, expandedSecrets);
  }

  Configuration with(Set<String> keys, Set<String> secrets) {
    return new Configuration(layers, values, schemas, Set.copyOf(keys), Set.copyOf(secrets));
  }

  List<Layer> layers() {
    return layers;
  }

  private boolean isFromEnvironment(String key) {
    return history(List.of(key)).stream()
        .allMatch(setting -> setting.layer().kind() == Layer.Kind.ENVIRONMENT);
  }

  private String originOf(List<String> path) {
    for (int length = path.size(); length > 0; length--) {
      List<Setting> history = history(path.subList(0, length));
      if (!history.isEmpty()) {
        return " (from " + history.get(0).layer().origin() + ")";
      }
    }
    return "";
  }
}
