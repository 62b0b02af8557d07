package dev.telestion.resolver.model;

import dev.telestion.common.BadInputException;
import dev.telestion.config.ConfigSchema;
import dev.telestion.config.JsonText;
import dev.telestion.config.Layer;
import dev.telestion.config.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads a descriptor from JSON, and reports everything that is wrong with it at once. */
public final class DescriptorReader {
  public static final int MAX_SERVICES = 1_000;
  public static final int LONGEST_VERSION = 64;
  private static final int MAX_PLOTS = 16;

  private DescriptorReader() {}

  /** Whether the JSON is meant as a descriptor, be it a good one or not. */
  public static boolean isDescriptor(@Nullable Object json) {
    return json instanceof Map<?, ?> object
        && (object.containsKey("main")
            || object.containsKey("services")
            || object.containsKey(LegacyStation.KEY));
  }

  /**
   * Reads as much as can be read. The result may be run only if there are no errors.
   *
   * @param file its name in messages
   * @throws BadInputException if the JSON is not an object
   */
  public static Descriptor read(@Nullable Object json, String file, Findings findings) {
    DescriptorFields fields =
        new DescriptorFields(JsonText.requireObject(json, file), file, "", findings);
    return fields.names().contains(LegacyStation.KEY)
        ? LegacyStation.read(fields)
        : read(fields, expands(fields, /* aroundIt= */ false));
  }

  private static boolean expands(DescriptorFields fields, boolean aroundIt) {
    return Objects.requireNonNullElse(fields.flag("expand"), aroundIt);
  }

  private static Descriptor read(DescriptorFields fields, boolean expand) {
    Object unusedByUs = fields.raw("$schema");
    Identifier main = identifier(fields, "main");
    DescriptorFields services = fields.nested("services");
    if ((fields.raw("main") == null) == (fields.raw("services") == null)) {
      fields.error(
          fields.raw("main") == null
              ? "\"main\" is missing. Name what to run, such as \"main\": \"com.example.Main\"."
              : "has both \"main\" and \"services\". Keep one of them.");
    }
    DescriptorFields options = fields.nested("options");
    Descriptor descriptor =
        new Descriptor(
            fields.place(),
            main,
            services == null ? List.of() : entries(services, expand),
            fields.string("description"),
            version(fields),
            config(fields.place(), options, expand),
            options == null ? ServiceOptions.NONE : ServiceOptions.read(options),
            schema(fields),
            Objects.requireNonNullElse(fields.flag("strictConfig"), false),
            Supervision.read(fields),
            ExecSettings.read(fields, expand),
            expand ? new ExecTemplate(fields) : null,
            ProcessSetting.read(fields),
            fields.whole("vertx", 4, 5),
            plot(fields));
    if (options != null) {
      options.reportUnknown();
    }
    fields.reportUnknown();
    return descriptor;
  }

  static @Nullable Identifier identifier(DescriptorFields fields, String name) {
    String text = fields.string(name);
    try {
      return text == null ? null : Identifier.parse(text);
    } catch (BadInputException e) {
      fields.error("in \"" + name + "\": " + e.getMessage());
      return null;
    }
  }

  static Layer config(String place, @Nullable DescriptorFields holder, boolean expand) {
    Map<String, @Nullable Object> config = holder == null ? null : holder.object("config");
    if (expand && holder != null && hasDollarKey(config)) {
      holder.warn("config", "has a key with ${, but only values are expanded");
    }
    return new Layer(
        expand ? Layer.Kind.TEMPLATE : Layer.Kind.DESCRIPTOR,
        place,
        config == null ? Map.of() : config);
  }

  private static boolean hasDollarKey(@Nullable Object value) {
    return value instanceof Map<?, ?> object
        && object.entrySet().stream()
            .anyMatch(
                entry ->
                    entry.getKey().toString().contains("${") || hasDollarKey(entry.getValue()));
  }

  /** A label decides nothing, so a bad one stops no station. */
  private static @Nullable String version(DescriptorFields fields) {
    Object label = fields.raw("version");
    if (label instanceof String text && isVersion(text)) {
      return text;
    }
    if (label != null) {
      fields.warn(
          "version",
          "must be a label in quotes, such as \"2.4.0\", on one line and within the limit of "
              + LONGEST_VERSION
              + " characters");
    }
    return null;
  }

  public static boolean isVersion(String label) {
    return !label.isBlank()
        && label.codePointCount(0, label.length()) <= LONGEST_VERSION
        && label.chars().noneMatch(Character::isISOControl);
  }

  private static List<String> plot(DescriptorFields fields) {
    List<String> addresses = Objects.requireNonNullElse(fields.strings("plot"), List.of());
    if (addresses.size() > MAX_PLOTS || addresses.contains("")) {
      fields.error("plot", "must name up to " + MAX_PLOTS + " addresses");
    }
    return addresses;
  }

  private static @Nullable ConfigSchema schema(DescriptorFields fields) {
    Map<String, @Nullable Object> document = fields.object("configSchema");
    return document == null ? null : new ConfigSchema(document, fields.place());
  }

  private static List<Descriptor.StackEntry> entries(DescriptorFields services, boolean expand) {
    int count = services.names().size();
    if (count == 0 || count > MAX_SERVICES) {
      services.error(
          count == 0 ? "is empty. Add a service." : "has more than the limit of 1,000 services.");
      return List.of();
    }
    List<Descriptor.StackEntry> entries = new ArrayList<>();
    for (String name : services.names()) {
      if (name.isBlank() || name.chars().anyMatch(Character::isISOControl)) {
        services.error("a service's name must not be empty or hold control characters.");
      } else if (services.raw(name) == null) {
        services.error(name, "must be an object, but is null");
      }
      DescriptorFields member = services.nested(name);
      if (member != null) {
        entries.add(entry(name, member, services, expands(member, expand)));
      }
    }
    StartOrder.cycles(entries)
        .forEach(
            cycle -> services.error("these wait for each other through \"after\": " + cycle + "."));
    return List.copyOf(entries);
  }

  private static Descriptor.StackEntry entry(
      String name, DescriptorFields member, DescriptorFields services, boolean expand) {
    Condition enabled = Condition.read(member, expand);
    if (enabled != null) {
      member.reportTo(enabled.findings());
    }
    boolean optional = Objects.requireNonNullElse(member.flag("optional"), false);
    return new Descriptor.StackEntry(
        name, after(member, services), optional, enabled, read(member, expand));
  }

  private static List<String> after(DescriptorFields member, DescriptorFields services) {
    List<String> after = new ArrayList<>();
    for (String name : Objects.requireNonNullElse(member.strings("after"), List.<String>of())) {
      if (services.names().contains(name)) {
        after.add(name);
      } else {
        member.error(
            "\"after\" names \"%s\", which is not in this stack.%s"
                .formatted(name, Spelling.suggestion(name, services.names())));
      }
    }
    return List.copyOf(after);
  }
}
