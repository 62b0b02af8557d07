package dev.telestion.archives.cache;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.Folders;
import dev.telestion.common.Scratch;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A folder for the copy of one archive that this process checks and runs, and for what it unpacks.
 * A file lock, which ends with the process however that ends, tells others to leave it alone.
 */
public final class Workspace implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Workspace.class);
  private static final String LOCK = "lock";
  private static final String ENTRY = "entry";
  private static final String RUNS = "runs-";
  private static final Pattern NAME = Pattern.compile("\\p{XDigit}{16}-\\p{XDigit}{16}");
  // Closing any channel to a file drops the process's lock on it, so a process never tests
  // its own locks. It knows its workspaces by this prefix.
  private static final String THIS_PROCESS = randomHex() + "-";

  private final Cache cache;
  private final Path folder;
  private final FileChannel lock;

  private Workspace(Cache cache, Path folder, FileChannel lock) {
    this.cache = cache;
    this.folder = folder;
    this.lock = lock;
  }

  /** A workspace in the cache, which keeps the entry from being pruned. */
  public static Workspace inCache(Cache cache, @Nullable CacheEntry entry) throws IOException {
    return cache.locked(
        () -> {
          sweep(cache);
          Path folder = Files.createDirectories(cache.inUse().resolve(THIS_PROCESS + randomHex()));
          FileChannel lock =
              FileChannel.open(
                  folder.resolve(LOCK), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
          try {
            lock.lock();
            if (entry != null) {
              Files.writeString(folder.resolve(ENTRY), entry.folder().getFileName().toString());
            }
            return new Workspace(cache, folder, lock);
          } catch (IOException e) {
            lock.close();
            Folders.delete(folder);
            throw e;
          }
        });
  }

  /**
   * The same, or a spare one if the cache is read-only or full.
   *
   * @param bytes how much is about to be written there
   */
  public static Workspace anywhere(Cache cache, @Nullable CacheEntry entry, long bytes)
      throws IOException {
    try {
      if (Scratch.hasRoom(cache.root(), bytes)) {
        return inCache(cache, entry);
      }
    } catch (IOException e) {
      LOG.debug("Cannot write to the cache {}: {}", cache.root(), Failures.reason(e));
    }
    return spare(bytes);
  }

  /**
   * One outside the cache. It has a cache of its own around it, so that a crash leaves it there
   * only until the next is made.
   */
  public static Workspace spare(long bytes) throws IOException {
    return Scratch.first(
        bytes,
        place ->
            inCache(
                new Cache(Scratch.claim(place.resolve("telestion-spare-" + Scratch.userId()))),
                null));
  }

  public Path folder() {
    return folder;
  }

  public String name() {
    return folder.getFileName().toString();
  }

  /** Tells 'cache list' that this version runs. An empty file needs no room. */
  public void markRunning(String sha256) {
    try {
      Files.write(folder.resolve(RUNS + sha256), new byte[0]);
    } catch (IOException e) {
      LOG.debug("Cannot mark {} as running", folder, e);
    }
  }

  /** The digests of the versions that live processes run, by the names of their entries. */
  static Map<String, Set<String>> running(Cache cache) throws IOException {
    Map<String, Set<String>> running = new HashMap<>();
    for (Path folder : Folders.list(cache.inUse())) {
      String[] names =
          isOpen(cache, folder.getFileName().toString()) ? folder.toFile().list() : null;
      for (String name : names == null ? new String[0] : names) {
        if (name.startsWith(RUNS) && CachedVersion.isSha256(name.substring(RUNS.length()))) {
          running
              .computeIfAbsent(entryName(folder), key -> new TreeSet<>())
              .add(name.substring(RUNS.length()));
        }
      }
    }
    return running;
  }

  /** Whether the process that made the workspace of this name is alive and has not closed it. */
  static boolean isOpen(Cache cache, String name) {
    try {
      Path folder = cache.inUse().resolve(name);
      return NAME.matcher(name).matches()
          && (name.startsWith(THIS_PROCESS) ? Files.exists(folder) : isLocked(folder));
    } catch (IOException e) {
      return true;
    }
  }

  /** Where to download to. It holds what an earlier download from the entry's URL left, if any. */
  public PartialDownload takeOverPartial(CacheEntry entry) throws IOException {
    return cache.locked(
        () -> {
          new PartialDownload(entry.folder()).moveTo(folder);
          return new PartialDownload(folder);
        });
  }

  /**
   * Under the cache's lock: removes the workspaces of dead processes, and names the entries in use.
   */
  static Set<String> sweep(Cache cache) throws IOException {
    Set<String> used = new HashSet<>();
    for (Path folder : Folders.list(cache.inUse())) {
      String name = folder.getFileName().toString();
      try {
        if (isOpen(cache, name)) {
          used.add(entryName(folder));
        } else if (NAME.matcher(name).matches()) {
          clear(cache, folder);
        }
      } catch (IOException e) {
        LOG.debug("Cannot clear {}: {}", folder, Failures.reason(e));
      }
    }
    return used;
  }

  // A shared lock needs no right to write, which another user's workspace would not give.
  private static boolean isLocked(Path folder) throws IOException {
    try (FileChannel probe = FileChannel.open(folder.resolve(LOCK), StandardOpenOption.READ)) {
      return probe.tryLock(0, Long.MAX_VALUE, true) == null;
    } catch (NoSuchFileException e) {
      return false;
    } catch (OverlappingFileLockException e) {
      return true;
    }
  }

  private static String entryName(Path folder) throws IOException {
    String name = new String(KeyValueFile.bytes(folder.resolve(ENTRY), 255), US_ASCII);
    return CacheNames.isOfUrl(name) && name.matches("[\\w%.*+-]+") ? name : "";
  }

  private static void clear(Cache cache, Path folder) throws IOException {
    try {
      String entry = entryName(folder);
      if (!entry.isEmpty()) {
        new PartialDownload(folder).moveTo(cache.archives().resolve(entry));
      }
    } finally {
      Folders.delete(folder);
    }
  }

  private static String randomHex() {
    return HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
  }

  @Override
  public void close() {
    // File channels refuse an interrupted thread, and a stop is just when this has to work.
    boolean interrupted = Thread.interrupted();
    try (lock) {
      if (Files.exists(folder)) {
        cache.locked(
            () -> {
              clear(cache, folder);
              return folder;
            });
      }
      Folders.delete(folder);
    } catch (IOException | BadInputException e) {
      LOG.debug("Cannot clear {}", folder, e);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
