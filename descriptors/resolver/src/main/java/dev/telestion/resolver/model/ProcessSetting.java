package dev.telestion.resolver.model;

import dev.telestion.config.JsonValues;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Whether a verticle gets a JVM of its own, and with which options. */
public record ProcessSetting(boolean own, List<String> javaOptions) {
  static @Nullable ProcessSetting read(DescriptorFields fields) {
    Object value = fields.raw("process");
    Map<String, @Nullable Object> object = JsonValues.asObject(value);
    if (object == null) {
      if (value != null && !(value instanceof Boolean)) {
        fields.error("process", "must be true, false or an object with \"javaOptions\"");
      }
      return value instanceof Boolean own ? new ProcessSetting(own, List.of()) : null;
    }
    DescriptorFields process = fields.element(object, "process");
    List<String> options = Objects.requireNonNullElse(process.strings("javaOptions"), List.of());
    if (options.stream()
        .anyMatch(
            option ->
                !option.startsWith("-") || option.chars().anyMatch(Character::isISOControl))) {
      process.error("javaOptions", "must hold one JVM option each, such as \"-Xmx128m\"");
    }
    process.reportUnknown();
    return new ProcessSetting(/* own= */ true, options);
  }
}
