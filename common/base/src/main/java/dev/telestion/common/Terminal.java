package dev.telestion.common;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.IntPredicate;

/** The standard streams that a person may be looking at. */
public enum Terminal {
  STDOUT("/proc/self/fd/1"),
  STDERR("/proc/self/fd/2");

  private final String link;

  Terminal(String link) {
    this.link = link;
  }

  /** Whether the stream is a terminal whose user has not declined colours and progress bars. */
  public boolean takesEscapeCodes(Map<String, String> environment) {
    if (!environment.getOrDefault("NO_COLOR", "").isEmpty()
        || "dumb".equals(environment.get("TERM"))) {
      return false;
    }
    return isTerminal();
  }

  // System.console() cannot tell one stream from another.
  public boolean isTerminal() {
    try {
      String device = Files.readSymbolicLink(Path.of(link)).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException withoutProc) {
      return false;
    }
  }

  /** Whether the character can steer a terminal, or reorder the text around it. */
  public static boolean isSteering(int c) {
    return Character.isISOControl(c)
        || c == 0x61c
        || c == 0x200e
        || c == 0x200f
        || (c >= 0x2028 && c <= 0x202e)
        || (c >= 0x2066 && c <= 0x2069);
  }

  /** Spells the chosen characters out, as JSON and Java do. */
  public static String escape(String text, IntPredicate chosen) {
    StringBuilder escaped = null;
    int done = 0;
    for (int i = 0; i < text.length(); i++) {
      if (chosen.test(text.charAt(i))) {
        escaped = escaped == null ? new StringBuilder() : escaped;
        escaped
            .append(text, done, i)
            .append("\\u")
            .append(HexFormat.of().toHexDigits(text.charAt(i)));
        done = i + 1;
      }
    }
    return escaped == null ? text : escaped.append(text, done, text.length()).toString();
  }
}
