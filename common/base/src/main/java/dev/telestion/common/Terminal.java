package dev.telestion.common;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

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
}
