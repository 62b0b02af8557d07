package dev.telestion.common;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Files that must be had again later. A member's own JVM gets the certificates and credentials from
 * its launcher, so that it starts again whatever has happened to the files since. And a pipe can be
 * read only once, so its content stands for it at every reload.
 */
public final class KeptFiles {
  /** One more than any file that is read this way may have, so that its reader sees the excess. */
  private static final int MOST_FROM_A_PIPE = (8 << 20) + 1;

  private static final Map<String, byte[]> READ = new ConcurrentHashMap<>();
  private static volatile Map<String, byte[]> inherited = Map.of();

  private KeptFiles() {}

  /** A file as it is now, or what a pipe gave when it was first opened. */
  public static InputStream open(Path file) throws IOException {
    if (!isPipe(file)) {
      return Files.newInputStream(file);
    }
    String name = file.toAbsolutePath().toString();
    synchronized (READ) {
      byte[] content = inherited.containsKey(name) ? inherited.get(name) : READ.get(name);
      if (content == null) {
        try (InputStream in = Files.newInputStream(file)) {
          content = in.readNBytes(MOST_FROM_A_PIPE);
        }
        READ.put(name, content);
      }
      return new ByteArrayInputStream(content);
    }
  }

  public static boolean isPipe(Path file) {
    return Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file);
  }

  /** Reads at most so many bytes, and keeps them. */
  public static byte[] read(Path file, int most) throws IOException {
    String name = file.toAbsolutePath().toString();
    byte[] content = inherited.get(name);
    if (content == null) {
      try (InputStream in = open(file)) {
        content = in.readNBytes(most);
      }
      READ.put(name, content);
    }
    return content;
  }

  /**
   * The file as it is now, for a credential that may have been renewed. One that is gone stays as
   * it was.
   */
  public static byte[] readAnew(Path file, int most) throws IOException {
    String name = file.toAbsolutePath().toString();
    try (InputStream in = open(file)) {
      byte[] content = in.readNBytes(most);
      READ.put(name, content);
      return content;
    } catch (IOException e) {
      byte[] earlier = READ.getOrDefault(name, inherited.get(name));
      if (earlier == null) {
        throw e;
      }
      return earlier;
    }
  }

  /** By their absolute paths. */
  public static Map<String, byte[]> all() {
    return Map.copyOf(READ);
  }

  public static void inherit(Map<String, byte[]> files) {
    inherited = files;
  }
}
