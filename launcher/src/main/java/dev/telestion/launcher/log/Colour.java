package dev.telestion.launcher.log;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

public enum Colour {
  RED(31),
  GREEN(32),
  YELLOW(33),
  FAINT(2);

  public static final int STDOUT = 1;
  public static final int STDERR = 2;

  private final int code;

  Colour(int code) {
    this.code = code;
  }

  /** Whether the file descriptor is a terminal whose user has not declined colour. */
  public static boolean isWanted(int descriptor, Map<String, String> environment) {
    if (!environment.getOrDefault("NO_COLOR", "").isEmpty()
        || "dumb".equals(environment.get("TERM"))) {
      return false;
    }
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException withoutProc) {
      return false;
    }
  }

  public String paint(String text) {
    return "\033[" + code + "m" + text + "\033[0m";
  }
}
