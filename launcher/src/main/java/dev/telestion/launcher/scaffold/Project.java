package dev.telestion.launcher.scaffold;

import java.util.Locale;
import java.util.regex.Pattern;
import javax.lang.model.SourceVersion;

/**
 * The names in a new project. They are plain enough to stand in XML, JSON, Java and a shell as they
 * are; others throw {@link IllegalArgumentException}.
 */
public record Project(String name, String javaPackage) {
  private static final Pattern NAME = Pattern.compile("[A-Za-z][A-Za-z0-9._-]{0,99}");
  private static final Pattern WORD_START = Pattern.compile("(?:^|[._-]+)([A-Za-z0-9]?)");

  public Project {
    if (!NAME.matcher(name).matches()) {
      throw new IllegalArgumentException(
          "\"%s\" cannot name a service. Use up to 100 letters (a to z), digits, '-', '_' and '.', with a letter first, as in frame-decoder."
              .formatted(name));
    }
    if (!javaPackage.matches("(?!java(\\.|$))[\\w.]+") || !SourceVersion.isName(javaPackage)) {
      throw new IllegalArgumentException(
          "--package \"%s\" is no Java package. Give one such as org.example.station."
              .formatted(javaPackage));
    }
  }

  /** What {@code mvn package} leaves. */
  public String archive() {
    return "target/" + name + ".zip";
  }

  String className() {
    String camel =
        WORD_START.matcher(name).replaceAll(word -> word.group(1).toUpperCase(Locale.ROOT));
    return camel.endsWith("Service") ? camel : camel + "Service";
  }
}
