package dev.telestion.launcher.process;

import dev.telestion.common.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Facts about the launcher's own process. */
public final class ThisProcess {
  private ThisProcess() {}

  /** The environment as the user gave it: the start script sets a UTF-8 locale for the JVM. */
  public static Map<String, String> environment() {
    Map<String, String> environment = new HashMap<>(System.getenv());
    String original = environment.remove("TELESTION_USER_LC_ALL");
    if (original != null && original.isEmpty()) {
      environment.remove("LC_ALL");
    } else if (original != null) {
      environment.put("LC_ALL", original);
    }
    return Map.copyOf(environment);
  }

  /** The folder that holds {@code bin} and {@code lib}, which the start script names. */
  public static Path installation() {
    return Path.of(System.getProperty("telestion.home", "."));
  }

  public static String version() {
    return Objects.requireNonNullElse(
        ThisProcess.class.getPackage().getImplementationVersion(), "unpackaged");
  }

  public static int userId() {
    return Scratch.userId();
  }

  public static int groupId() {
    return id("unix:gid");
  }

  private static int id(String attribute) {
    Path proc = Path.of("/proc/self");
    try {
      return (Integer)
          Files.getAttribute(
              Files.exists(proc) ? proc : Path.of(System.getProperty("user.home")), attribute);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
