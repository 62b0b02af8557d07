package dev.telestion.resolver.model;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Says how to run code for which the launcher has no runtime. */
public final class OtherLanguages {
  private static final Map<String, String> BY_ENDING =
      Map.of(
          "groovy",
          "Groovy",
          "kt",
          "Kotlin",
          "kts",
          "Kotlin",
          "scala",
          "Scala",
          "rb",
          "Ruby",
          "ts",
          "TypeScript");

  private OtherLanguages() {}

  /** Null unless the name has the ending or the prefix of such a language. */
  public static @Nullable String explain(String name) {
    String language = BY_ENDING.get(name.substring(name.lastIndexOf('.') + 1));
    language =
        language != null && name.contains(".")
            ? language
            : BY_ENDING.get(name.substring(0, Math.max(0, name.indexOf(':'))));
    return language == null
        ? null
        : "%s is %s, for which Telestion has no runtime.\nCompile it to a verticle class and put its libraries in lib/, or run it as a program with exec:."
            .formatted(name, language);
  }
}
