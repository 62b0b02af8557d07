package dev.telestion.resolver.model;

import dev.telestion.common.BadInputException;
import dev.telestion.config.Expansion;
import dev.telestion.config.JsonValues;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The {@code enabled} field of a member.
 *
 * @param subject names it in messages
 * @param findings what is wrong with the rest of the member, which counts only if it is enabled
 */
public record Condition(String text, boolean isTemplate, String subject, Findings findings) {

  static @Nullable Condition read(DescriptorFields member, boolean expand) {
    Object value = member.raw("enabled");
    if (value == null) {
      return null;
    }
    String text = value instanceof String || value instanceof Boolean ? value.toString() : "";
    boolean isTemplate = text.contains("${");
    if (isTemplate ? !expand : JsonValues.readAs("boolean", text).isEmpty()) {
      member.error(
          "enabled",
          "must be true or false"
              + (isTemplate ? ". To take it from the configuration, add \"expand\": true" : ""));
      return null;
    }
    return new Condition(text, isTemplate, member.subject("enabled"), new Findings());
  }

  /**
   * Asks for the expansion only if there is something to expand.
   *
   * @throws BadInputException if that gives neither true nor false
   */
  public boolean holds(Supplier<Expansion> expansion) {
    return JsonValues.readAs("boolean", isTemplate ? expansion.get().text(text, subject) : text)
        .map(Boolean.TRUE::equals)
        .orElseThrow(
            () ->
                new BadInputException(
                    subject
                        + " must be true or false, but "
                        + text
                        + " is neither. 'telestion config' shows where its value is set."));
  }
}
