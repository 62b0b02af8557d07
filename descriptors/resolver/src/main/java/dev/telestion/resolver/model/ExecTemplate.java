package dev.telestion.resolver.model;

import dev.telestion.common.BadInputException;
import dev.telestion.config.Expansion;
import dev.telestion.config.JsonValues;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a program in a descriptor with "expand", which each member reads with its own
 * values.
 */
public final class ExecTemplate {
  private static final List<String> EXPANDED =
      List.of("args", "env", "workingDir", "ready", "health");
  private static final List<String> PUBLIC = List.of("args", "workingDir");
  private static final List<String> NOT_EXPANDED =
      List.of("main", "stdin", "stdout", "expect", "plot", "process");

  private final DescriptorFields fields;

  ExecTemplate(DescriptorFields fields) {
    this.fields = fields;
    for (String name : NOT_EXPANDED) {
      if (JsonValues.holdsText(fields.raw(name), "${")) {
        fields.warn(name, "is never expanded, so its ${ stays as it is");
      }
    }
  }

  /**
   * The settings with the member's values in them.
   *
   * @param outer what an outer descriptor sets, and what is therefore not expanded here
   * @throws BadInputException if a value is missing or does not fit
   */
  public ExecSettings expand(Expansion expansion, ExecSettings outer) {
    Map<String, @Nullable Object> values = new HashMap<>();
    for (String name : fields.names()) {
      values.put(name, fields.raw(name));
    }
    Map<String, @Nullable Object> env = JsonValues.asObject(values.get("env"));
    if (env != null) {
      Map<String, @Nullable Object> own = new HashMap<>(env);
      own.keySet().removeAll(outer.env().keySet());
      values.put("env", own);
    }
    for (String name : EXPANDED) {
      String subject = fields.subject(name);
      boolean overridden = !name.equals("env") && outer.byField().get(name) != null;
      values.put(name, overridden ? null : expanded(name, values.get(name), expansion, subject));
    }
    Findings findings = new Findings();
    ExecSettings settings =
        ExecSettings.read(fields.replacedBy(values, findings), /* isTemplate= */ false);
    if (!findings.errors().isEmpty()) {
      throw new BadInputException(String.join("\n", findings.errors()));
    }
    return settings;
  }

  private static @Nullable Object expanded(
      String name, @Nullable Object value, Expansion expansion, String subject) {
    Map<String, @Nullable Object> probe = name.equals("env") ? null : JsonValues.asObject(value);
    if (probe != null && probe.get("exec") instanceof List<?> command && !command.isEmpty()) {
      // A value may become an argument, but never the program.
      List<@Nullable Object> words = new ArrayList<>(command.subList(0, 1));
      command.stream()
          .skip(1)
          .forEach(word -> words.add(expanded("args", word, expansion, subject)));
      Map<String, @Nullable Object> signs = new HashMap<>();
      probe.forEach(
          (sign, setting) ->
              signs.put(
                  sign, sign.equals("exec") ? words : expanded(sign, setting, expansion, subject)));
      return signs;
    }
    return JsonValues.mapTexts(
        value,
        text ->
            PUBLIC.contains(name)
                ? expansion.publicText(text, subject)
                : expansion.text(text, subject));
  }
}
