package dev.telestion.archives.cache;

import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Takes an archive from the store to a workspace, or back. A copy keeps a write to either from
 * reaching the other. For a large archive it would cost time and disk at each start, so that one is
 * linked.
 */
final class CopyOrLink {
  private static final long LARGEST_COPY = 16 << 20;

  private CopyOrLink() {}

  static boolean isLinked(Path archive) throws IOException {
    return Files.size(archive) > LARGEST_COPY;
  }

  static void make(Path archive, Path name) throws IOException {
    if (isLinked(archive)) {
      Folders.link(archive, name);
      return;
    }
    try {
      Files.copy(archive, name);
    } catch (IOException e) {
      // A full disk must not stop a cached archive.
      Files.deleteIfExists(name);
      Folders.link(archive, name);
    }
  }
}
