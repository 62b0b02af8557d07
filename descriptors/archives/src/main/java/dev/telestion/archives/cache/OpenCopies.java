package dev.telestion.archives.cache;

import dev.telestion.archives.trust.HashedFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The large archives that this process has verified and holds open. Asking for an update links to
 * such a copy, which nobody else writes to, instead of copying gigabytes from the store each time.
 */
public final class OpenCopies {
  private static final long LARGE = 16 << 20;
  private static final Map<Path, String> DIGESTS = new ConcurrentHashMap<>();

  private OpenCopies() {}

  public static void add(HashedFile copy) {
    if (copy.file().toFile().length() > LARGE) {
      DIGESTS.put(copy.file(), copy.sha256());
    }
  }

  public static void remove(HashedFile copy) {
    DIGESTS.remove(copy.file());
  }

  /** Returns false if there is none. */
  static boolean link(String sha256, Path name) {
    for (Map.Entry<Path, String> open : DIGESTS.entrySet()) {
      try {
        if (open.getValue().equals(sha256)) {
          Files.createLink(name, open.getKey());
          return true;
        }
      } catch (IOException | UnsupportedOperationException e) {
        // It has just been closed, or lies on another file system.
      }
    }
    return false;
  }
}
