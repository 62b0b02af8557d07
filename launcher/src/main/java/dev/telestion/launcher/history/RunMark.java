package dev.telestion.launcher.history;

import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A file that exists while a launcher runs, and that it deletes at an orderly end. It is locked,
 * and the lock ends with the process however that ends. So an unlocked one tells of an
 * interruption, and a locked one only of a replica.
 */
final class RunMark {
  private static final String PREFIX = "running-";

  private final Path file;
  private final FileChannel lock;

  RunMark(Path folder) throws IOException {
    String name = Long.toHexString(ThreadLocalRandom.current().nextLong());
    Path draft = folder.resolve("starting-" + name);
    this.lock = FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    lock.lock();
    // No replica may see it before it is locked.
    this.file = Files.move(draft, folder.resolve(PREFIX + name));
    Folders.flush(folder);
  }

  /** Deletes the marks of launchers that are gone, and returns whether there were any. */
  static boolean clearStale(Path folder) throws IOException {
    boolean found = false;
    for (Path file : Folders.list(folder)) {
      if (String.valueOf(file.getFileName()).startsWith(PREFIX)) {
        try (FileChannel probe = FileChannel.open(file)) {
          found |=
              probe.tryLock(0, Long.MAX_VALUE, /* shared= */ true) != null
                  && Files.deleteIfExists(file);
        } catch (NoSuchFileException | OverlappingFileLockException notStale) {
          // Its launcher has just ended in order, or runs in this very JVM.
        }
      }
    }
    return found;
  }

  void remove() throws IOException {
    try (lock) {
      Files.deleteIfExists(file);
    }
  }
}
