package dev.telestion.services.forward;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A spool's folder, locked against every other process. Replicas of one name each get their own,
 * and the system frees the lock of one that dies.
 */
record SpoolLock(Path folder, FileChannel lock, Map<String, Boolean> heldHere)
    implements AutoCloseable {

  /**
   * @param heldHere the slots of this process. They must not even be tried: closing any channel to
   *     a file drops the process's lock on it.
   */
  static Optional<SpoolLock> tryClaim(Path folder, Map<String, Boolean> heldHere)
      throws IOException {
    Path real = Files.createDirectories(folder).toRealPath();
    if (heldHere.putIfAbsent(real.toString(), true) != null) {
      return Optional.empty();
    }
    SpoolLock claim = null;
    boolean locked = false;
    try {
      Path file = real.resolve("lock");
      claim =
          new SpoolLock(
              real,
              FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE),
              heldHere);
      locked = claim.lock().tryLock() != null;
      return locked ? Optional.of(claim) : Optional.empty();
    } finally {
      if (claim == null) {
        heldHere.remove(real.toString());
      } else if (!locked) {
        claim.close();
      }
    }
  }

  static SpoolLock claimFirstFree(Path parent, Map<String, Boolean> heldHere) throws IOException {
    for (int number = 0; ; number++) {
      Optional<SpoolLock> claim = tryClaim(parent.resolve(Integer.toString(number)), heldHere);
      if (claim.isPresent()) {
        return claim.get();
      }
    }
  }

  /** The numbers of its segments, oldest first. */
  List<Long> segments() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.matches("\\d{16}\\.spool"))
          .map(name -> Long.valueOf(name.substring(0, 16)))
          .sorted()
          .toList();
    }
  }

  Path segment(long number) {
    return folder.resolve(String.format(Locale.ROOT, "%016d.spool", number));
  }

  @Override
  public void close() throws IOException {
    try {
      lock.close();
    } finally {
      heldHere.remove(folder.toString());
    }
  }
}
