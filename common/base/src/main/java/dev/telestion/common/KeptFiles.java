package dev.telestion.common;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The certificates and credentials that a launcher has read. A member's own JVM gets their content
 * from its launcher, so that it starts again whatever has happened to the files since.
 */
public final class KeptFiles {
  private static final Map<String, byte[]> READ = new ConcurrentHashMap<>();
  private static volatile Map<String, byte[]> inherited = Map.of();

  private KeptFiles() {}

  /** Reads at most so many bytes, and keeps them. */
  public static byte[] read(Path file, int most) throws IOException {
    String name = file.toAbsolutePath().toString();
    byte[] content = inherited.get(name);
    if (content == null) {
      try (InputStream in = Files.newInputStream(file)) {
        content = in.readNBytes(most);
      }
      READ.put(name, content);
    }
    return content;
  }

  /** By their absolute paths. */
  public static Map<String, byte[]> all() {
    return Map.copyOf(READ);
  }

  public static void inherit(Map<String, byte[]> files) {
    inherited = files;
  }
}
