package dev.telestion.launcher.cli.launch;

import dev.telestion.config.ConfigSchema;
import dev.telestion.config.Configuration;
import dev.telestion.config.JsonOutput;
import dev.telestion.config.JsonValues;
import dev.telestion.config.Layer;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.Report;
import dev.telestion.launcher.cli.common.Table;
import dev.telestion.resolver.model.Descriptor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What {@code list NAME} shows: the keys that a service's descriptors declare. */
record ServiceKeys(String name, List<Descriptor> outermostFirst) {
  private static final int WIDEST_TYPE = 20;

  private record Key(
      String name,
      String type,
      boolean required,
      @Nullable Object usual,
      @Nullable Object description) {}

  Object json() {
    return Report.object(
        "name",
        name,
        "description",
        description(),
        "keys",
        keys().stream()
            .map(
                key ->
                    Report.object(
                        "name",
                        key.name(),
                        "type",
                        key.type(),
                        "required",
                        key.required(),
                        "default",
                        key.usual(),
                        "description",
                        key.description()))
            .toList(),
        "services",
        members().stream().map(Descriptor.StackEntry::name).toList());
  }

  void print(Invocation invocation) {
    invocation.print(new Table().row("service:" + name, description()));
    invocation.out().println();
    List<Key> keys = keys();
    Table table = new Table().row("KEY", "TYPE", "DEFAULT", "DESCRIPTION");
    for (Key key : keys) {
      boolean fits = key.type().length() <= WIDEST_TYPE;
      table.row(
          key.name(),
          fits ? key.type() : "choice",
          key.usual() == null
              ? key.required() ? "(required)" : "-"
              : key.usual() instanceof String text ? text : JsonOutput.compact(key.usual()),
          Objects.toString(key.description(), "")
              + (fits ? "" : ": " + key.type().replace("|", ", ")));
    }
    Table members = new Table().row("MEMBER", "RUNS");
    members().forEach(member -> members.row(member.name(), member.descriptor().main()));
    if (!keys.isEmpty()) {
      invocation.print(table);
    }
    if (!members().isEmpty()) {
      invocation.print(members);
    } else if (keys.isEmpty()) {
      invocation.out().println("Its descriptor declares no keys.");
    }
  }

  private @Nullable String description() {
    return outermostFirst.stream()
        .map(Descriptor::description)
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  private List<Descriptor.StackEntry> members() {
    return outermostFirst.get(outermostFirst.size() - 1).services();
  }

  private List<Key> keys() {
    List<ConfigSchema> schemas =
        outermostFirst.stream().map(Descriptor::schema).filter(Objects::nonNull).toList();
    List<Layer> layers = new ArrayList<>(outermostFirst.stream().map(Descriptor::config).toList());
    Collections.reverse(layers);
    Configuration config = Configuration.merge(layers).convertedBy(schemas);
    Map<String, Key> keys = new LinkedHashMap<>();
    for (ConfigSchema schema : schemas) {
      for (String key : schema.keys()) {
        Object usual = config.values().getOrDefault(key, schema.keyword(key, "default"));
        keys.putIfAbsent(
            key,
            new Key(
                key,
                typeOf(key, schema),
                usual == null && schema.requires(key),
                config.secrets().mask(List.of(key), usual),
                schema.keyword(key, "description")));
      }
    }
    config
        .values()
        .forEach(
            (key, value) ->
                keys.putIfAbsent(
                    key,
                    new Key(
                        key,
                        JsonValues.typeOf(value),
                        /* required= */ false,
                        config.secrets().mask(List.of(key), value),
                        null)));
    return List.copyOf(keys.values());
  }

  private static String typeOf(String key, ConfigSchema schema) {
    if (schema.keyword(key, "enum") instanceof List<?> choices) {
      return String.join("|", choices.stream().map(String::valueOf).toList());
    }
    return schema.keyword(key, "format") instanceof String format && format.startsWith("telestion-")
        ? format.substring("telestion-".length())
        : schema.typesOf(key).isEmpty() ? "any" : String.join("|", schema.typesOf(key));
  }
}
