package dev.telestion.launcher.systemd;

import dev.telestion.common.BadInputException;
import java.nio.file.Path;

/**
 * Spells text so that systemd reads it back unchanged; see systemd.syntax(7) and
 * systemd.service(5).
 */
public final class UnitSyntax {
  private UnitSyntax() {}

  /** One argument of a command line, where {@code $} starts a variable. */
  public static String argument(String text) {
    return word(text.replace("$", "$$"));
  }

  /** One word of {@code Environment=}, or the program of a command line. */
  static String word(String text) {
    if (text.matches("[\\w./:=,+@#-]+")) {
      return text;
    }
    StringBuilder quoted = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '"', '\\' -> quoted.append('\\').append(c);
        case '%' -> quoted.append("%%");
        case '\n' -> quoted.append("\\n");
        default ->
            quoted.append(c < ' ' || c == 0x7F ? "\\x%02x".formatted((int) c) : String.valueOf(c));
      }
    }
    return quoted.append('"').toString();
  }

  /** A path in a list of mounts, where a bare colon would separate source and destination. */
  static String mount(Path path) {
    String word = word(plain(path));
    return word.contains(":") && !word.startsWith("\"") ? '"' + word + '"' : word;
  }

  /** A setting that is one path and knows no quotes. */
  static String wholePath(Path path) {
    String text = plain(path).replace("%", "%%");
    return text.endsWith("\\") || text.endsWith(" ") ? text + "/" : text;
  }

  private static String plain(Path path) {
    if (path.toString().chars().anyMatch(Character::isISOControl)) {
      throw new BadInputException(
          "A unit cannot name " + path + ", which holds a control character.");
    }
    return path.toString();
  }
}
