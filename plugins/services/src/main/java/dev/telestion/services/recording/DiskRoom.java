package dev.telestion.services.recording;

import dev.telestion.common.Folders;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import dev.telestion.services.store.DiskSync;
import dev.telestion.services.store.EntryReader;
import dev.telestion.services.store.EntryWriter;
import dev.telestion.services.store.FileKind;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Keeps a recorder from taking the last room on its disk, and deletes its oldest recordings if it
 * was asked to. This is the only place where the launcher deletes its users' data. Blocks.
 */
final class DiskRoom {
  /** A write takes whole blocks, and a new file needs some too. */
  private static final long SLACK = 16 << 10;

  /** Some file systems report the room of a deleted file only after a while. */
  private static final Duration REPORT_DELAY = Duration.ofSeconds(40);

  /** Testing the lock of a file that this process has open would drop that lock. */
  private static final Map<Object, EntryWriter> OPEN_HERE = new ConcurrentHashMap<>();

  private final Path folder;
  private final Pattern ownNames;
  private final long keepFree;
  private final boolean deletes;
  private final Consumer<String> announce;
  private String ownRun = "";

  // What has been deleted and does not show as free yet, and until when that counts.
  private long unreported;
  private long unreportedUntil = System.nanoTime();

  DiskRoom(
      Path folder, String recorder, long keepFree, boolean deletes, Consumer<String> announce) {
    this.folder = folder;
    this.ownNames = Recording.namesOf(recorder);
    this.keepFree = keepFree;
    this.deletes = deletes;
    this.announce = announce;
  }

  /** No recorder, in this process or another, deletes the file while it is open. */
  void protect(EntryWriter writer) throws IOException {
    OPEN_HERE.values().removeIf(other -> !other.isOpen());
    OPEN_HERE.put(identityOf(writer.file()), writer);
    ownRun = Recording.runOf(writer.file());
    writer.lock();
  }

  /**
   * Returns how many bytes may be written, which is at least so many, or throws as a full disk
   * does.
   */
  long require(long bytes, DiskSync sync) throws IOException {
    if (keepFree == 0 && !deletes) {
      return Long.MAX_VALUE;
    }
    unreported = System.nanoTime() - unreportedUntil < 0 ? unreported : 0;
    long reported = Folders.freeRoom(folder);
    long free = reported + unreported;
    if (free - SLACK - bytes < keepFree && deletes) {
      sync.awaitRetired();
      long freed = deleteOldest(keepFree - (free - SLACK - bytes));
      free += freed;
      if (Folders.freeRoom(folder) - reported < freed / 2) {
        unreportedUntil =
            unreported == 0 ? System.nanoTime() + REPORT_DELAY.toNanos() : unreportedUntil;
        unreported += freed;
      }
    }
    if (free - SLACK - bytes < keepFree) {
      throw new IOException(
          "No space left"
              + (keepFree == 0
                  ? ""
                  : " but the " + Quantities.describeSize(keepFree) + " of keepFree")
              + (deletes
                  ? ", and deleting this recorder's closed recordings would not make enough"
                  : ""));
    }
    return free - SLACK - keepFree;
  }

  /** After a failed write, only what the file system reports counts. */
  void distrustEstimate() {
    unreported = 0;
  }

  /** Deletes nothing unless that frees so many bytes. Returns how many it has freed. */
  private long deleteOldest(long bytes) throws IOException {
    Map<Path, Long> chosen = new LinkedHashMap<>();
    long freed = 0;
    for (Path file : oldestFirst()) {
      if (freed < bytes && isClosedRecording(file)) {
        chosen.put(file, Files.size(file));
        freed += Files.size(file);
      }
    }
    if (freed < bytes) {
      return 0;
    }
    for (Map.Entry<Path, Long> file : chosen.entrySet()) {
      if (Files.deleteIfExists(file.getKey())) {
        announce.accept(
            "Deleted the oldest recording, %s (%s), to make room"
                .formatted(file.getKey(), Quantities.describeSize(file.getValue())));
      }
    }
    return freed;
  }

  /** This run's files are the newest, even if the clock has been set back. */
  private List<Path> oldestFirst() throws IOException {
    return Folders.list(folder).stream()
        .filter(file -> ownNames.matcher(String.valueOf(file.getFileName())).matches())
        .sorted(Comparator.comparing(file -> Recording.runOf(file).equals(ownRun)))
        .toList();
  }

  private static boolean isClosedRecording(Path file) {
    try {
      // Deleting a file that has a second name would free nothing.
      if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
          || !Files.getAttribute(file, "unix:nlink").equals(1)) {
        return false;
      }
      EntryWriter writer = OPEN_HERE.get(identityOf(file));
      if (writer != null && writer.isOpen()) {
        return false;
      }
      EntryReader.check(file, FileKind.RECORDING);
      try (FileChannel probe =
          FileChannel.open(file, StandardOpenOption.READ, LinkOption.NOFOLLOW_LINKS)) {
        return probe.tryLock(0, Long.MAX_VALUE, /* shared= */ true) != null;
      }
    } catch (IOException | ServiceFailure | OverlappingFileLockException foreignOrInUse) {
      return false;
    }
  }

  private static Object identityOf(Path file) throws IOException {
    return Objects.requireNonNullElse(
        Files.readAttributes(file, BasicFileAttributes.class).fileKey(), file);
  }
}
