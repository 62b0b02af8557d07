package dev.telestion.archives.cache;

import static java.util.Objects.requireNonNull;

import dev.telestion.common.Failures;
import dev.telestion.common.FetchException;
import dev.telestion.common.Folders;
import dev.telestion.common.FormatMarker;
import java.io.IOException;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Predicate;

/** The cache folder. Nothing is created until something has to be written. */
public final class Cache {
  private static final FormatMarker FORMAT = new FormatMarker("cache", 2);
  // File locks belong to the process, so its threads have to take turns before asking for one.
  private static final Object TURN = new Object();

  private final Path root;

  interface Change<T> {
    T apply() throws IOException;
  }

  /**
   * Opens the cache.
   *
   * @throws BadInputException if a newer release wrote it
   */
  public Cache(Path root) {
    this.root = root.toAbsolutePath();
    FORMAT.check(this.root);
  }

  public Path root() {
    return root;
  }

  public CacheEntry entry(URI url) {
    return new CacheEntry(this, archives().resolve(CacheNames.of(url)));
  }

  /**
   * Earlier releases kept each build of a Maven snapshot apart. This gives a series that has no
   * entry yet the files, the record and the signer of the build that was used last.
   *
   * @param listed the build that the repository's cached list names
   */
  public void inherit(URI series, URI listed, Predicate<String> isBuild) throws IOException {
    Path heir = entry(series).folder();
    if (Files.exists(heir)) {
      return;
    }
    Optional<CacheEntry> last =
        Folders.list(archives()).stream()
            .filter(
                folder ->
                    folder.equals(entry(listed).folder())
                        || isBuild.test(CacheNames.decode(folder.getFileName().toString())))
            .map(folder -> new CacheEntry(this, folder))
            .max(
                Comparator.comparing((CacheEntry build) -> !build.history().fallbacks().isEmpty())
                    .thenComparing(CacheEntry::lastUsed));
    if (last.isPresent()) {
      locked(
          () -> {
            Path draft = Files.createDirectory(Folders.draftOf(heir));
            try {
              for (Path file : Folders.list(last.get().folder())) {
                Folders.link(file, draft.resolve(file.getFileName()));
              }
              signers().inherit(series, last.get().folder().getFileName().toString());
              return Files.exists(heir)
                  ? heir
                  : Files.move(draft, heir, StandardCopyOption.ATOMIC_MOVE);
            } finally {
              Folders.delete(draft);
            }
          });
    }
  }

  public RememberedSigners signers() {
    return new RememberedSigners(this, root.resolve("signers"));
  }

  public KeyCache keys() {
    return new KeyCache(this, root.resolve("keys"));
  }

  public StockFactoryFiles stockFiles() {
    return new StockFactoryFiles(root);
  }

  /** A folder for one runtime's own files, which pruning leaves alone. */
  public Path folder(String name) throws IOException {
    return locked(() -> Files.createDirectories(root.resolve("runtimes").resolve(name)));
  }

  public FetchException cannotStore(Object what, IOException cause) {
    return new FetchException(
        "Cannot store %s in the cache %s: %s.\n%s"
            .formatted(
                what,
                root,
                Failures.reason(cause),
                Failures.remedy(
                    cause, "Make room or make it writable, or choose another with --cache-dir.")),
        cause);
  }

  Path archives() {
    return root.resolve("archives");
  }

  Path inUse() {
    return root.resolve("in-use");
  }

  /** Makes a short change while no other thread or process makes one. Not reentrant. */
  <T> T locked(Change<T> change) throws IOException {
    synchronized (TURN) {
      if (!Files.isDirectory(root)) {
        // Archives may have come from behind a login.
        Files.createDirectories(requireNonNull(root.getParent()));
        Files.createDirectories(
            root,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      }
      try (FileChannel lock =
          FileChannel.open(
              root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
        lock.lock();
        FORMAT.claim(root);
        return change.apply();
      }
    }
  }
}
