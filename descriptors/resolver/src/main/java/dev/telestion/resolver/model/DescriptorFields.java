package dev.telestion.resolver.model;

import dev.telestion.common.Quantities;
import dev.telestion.config.JsonValues;
import dev.telestion.config.Spelling;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Typed access to one JSON object. A wrong field becomes a finding and reads as absent. */
final class DescriptorFields {
  private final Map<String, @Nullable Object> values;
  private final String file;
  private final String prefix;
  private Findings findings;
  private final Set<String> known = new LinkedHashSet<>();

  DescriptorFields(
      Map<String, @Nullable Object> values, String file, String prefix, Findings findings) {
    this.values = values;
    this.file = file;
    this.prefix = prefix;
    this.findings = findings;
  }

  Set<String> names() {
    return values.keySet();
  }

  String file() {
    return file;
  }

  /** From now on, its findings are kept apart from those of the file. */
  void reportTo(Findings apart) {
    findings = apart;
  }

  /** Other values in the same place. */
  DescriptorFields replacedBy(Map<String, @Nullable Object> others, Findings apart) {
    return new DescriptorFields(others, file, prefix, apart);
  }

  /** A field as messages name it. */
  String subject(String name) {
    return file + ": \"" + prefix + name + "\"";
  }

  /** The file, and the path to this object if it is not the root. */
  String place() {
    return prefix.isEmpty() ? file : file + " (" + prefix.substring(0, prefix.length() - 1) + ")";
  }

  @Nullable Object raw(String name) {
    known.add(name);
    return values.get(name);
  }

  @Nullable String string(String name) {
    return typed(name, String.class, "a string");
  }

  @Nullable Boolean flag(String name) {
    return typed(name, Boolean.class, "true or false");
  }

  @Nullable Long whole(String name, long least, long most) {
    Number number = typed(name, Number.class, "a whole number");
    if (number == null) {
      return null;
    }
    double value = number.doubleValue();
    if (value < (double) least || value > (double) most || value != Math.rint(value)) {
      error(name, "must be a whole number from " + least + " to " + most);
      return null;
    }
    return number.longValue();
  }

  @Nullable Duration duration(String name) {
    String text = typed(name, String.class, "a duration such as \"500ms\", \"30s\" or \"5m\"");
    try {
      Duration duration = text == null ? null : Quantities.duration(text);
      if (duration == null || !duration.isZero()) {
        return duration;
      }
      error(name, "must be longer than 0");
    } catch (IllegalArgumentException e) {
      error(name, "is wrong: " + e.getMessage());
    }
    return null;
  }

  @Nullable String choice(String name, List<String> choices) {
    String text = string(name);
    if (text == null || choices.contains(text)) {
      return text;
    }
    error(name, "must be one of " + String.join(", ", choices));
    return null;
  }

  /** An array of scalars, as text. */
  @Nullable List<String> strings(String name) {
    List<?> array = typed(name, List.class, "an array of strings");
    if (array == null) {
      return null;
    }
    List<String> strings = new ArrayList<>();
    for (Object element : array) {
      if (element == null || element instanceof Map || element instanceof List) {
        error(name, "must hold only strings, but holds " + JsonValues.kindOf(element));
        return null;
      }
      strings.add(element.toString());
    }
    return List.copyOf(strings);
  }

  @Nullable Map<String, @Nullable Object> object(String name) {
    return JsonValues.asObject(typed(name, Map.class, "an object"));
  }

  @Nullable DescriptorFields nested(String name) {
    Map<String, @Nullable Object> object = object(name);
    return object == null ? null : element(object, name);
  }

  DescriptorFields element(Map<String, @Nullable Object> object, String name) {
    return new DescriptorFields(object, file, prefix + name + ".", findings);
  }

  void error(String name, String problem) {
    findings.errors().add(subject(name) + " " + problem + ".");
  }

  void warn(String name, String problem) {
    findings.warnings().add(subject(name) + " " + problem + ".");
  }

  void error(String problem) {
    findings.errors().add(place() + ": " + problem);
  }

  /** Warns of each field that nothing has asked for. */
  void reportUnknown() {
    for (String name : values.keySet()) {
      if (!known.contains(name)) {
        String hint =
            known.contains("options")
                    && (name.equals("config") || ServiceOptions.NAMES.contains(name))
                ? " It belongs inside \"options\"."
                : Spelling.suggestion(name, known);
        findings.warnings().add(file + ": unknown field \"" + prefix + name + "\"." + hint);
      }
    }
  }

  private <T> @Nullable T typed(String name, Class<T> type, String expected) {
    Object value = raw(name);
    if (value == null || type.isInstance(value)) {
      return type.cast(value);
    }
    error(name, "must be " + expected + ", but is " + JsonValues.kindOf(value));
    return null;
  }
}
