package dev.telestion.archives.cache;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.telestion.archives.cache.EntryIndex.HistoryOf;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.archives.releases.ReleaseHistory;
import dev.telestion.archives.transport.Validators;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.common.Folders;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the cache holds for one location. Files are named after their SHA-256 and never rewritten in
 * place. The index is replaced last.
 */
public final class CacheEntry {
  /** Linux makes up a new one each time it starts. */
  private static final String BOOT = readBootId();

  private final Cache cache;
  private final Path folder;
  private final HistoryOf kind;

  private CacheEntry(Cache cache, Path folder, HistoryOf kind) {
    this.cache = cache;
    this.folder = folder;
    this.kind = kind;
  }

  CacheEntry(Cache cache, Path folder) {
    this(cache, folder, HistoryOf.UNPINNED);
  }

  /** The same files, as an identifier with a pin uses them. */
  public CacheEntry pinned() {
    return new CacheEntry(cache, folder, HistoryOf.PINNED);
  }

  Path folder() {
    return folder;
  }

  /** The last version that the host served and that passed. */
  public Optional<CachedVersion> current() {
    return kind == HistoryOf.PINNED
        ? Optional.empty()
        : readableIndex().flatMap(EntryIndex::current);
  }

  public ReleaseHistory history() {
    return readableIndex().map(this::historyIn).orElse(ReleaseHistory.EMPTY);
  }

  List<String> pins() {
    return readableIndex().map(EntryIndex::pins).orElse(List.of());
  }

  private ReleaseHistory historyIn(EntryIndex index) {
    return index.history(kind).afterDeaths(launcher -> Workspace.isOpen(cache, launcher), BOOT);
  }

  private Optional<EntryIndex> readableIndex() {
    try {
      return Optional.of(EntryIndex.read(folder));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  public boolean holds(String sha256) {
    return Files.exists(archive(sha256));
  }

  /** Whether this content has passed here before, with this signature file. */
  public boolean hasPassed(String sha256, byte @Nullable [] signature) {
    return signature != null && acceptedSignatures(sha256).contains(HashedFile.sha256Of(signature));
  }

  /** The digests of the signature files with which this content has passed, the latest first. */
  public List<String> acceptedSignatures(String sha256) {
    return readableIndex().map(index -> index.accepted(sha256)).orElse(List.of());
  }

  /**
   * Keeps a further signature of a version that is kept. It may outlast the key of the first one.
   */
  public void accept(String sha256, byte[] signature) throws IOException {
    if (!holds(sha256) || hasPassed(sha256, signature)) {
      return;
    }
    cache.locked(
        () -> {
          EntryIndex index = EntryIndex.read(folder);
          KeyValueFile.update(signatureFile(HashedFile.sha256Of(signature)), signature);
          index.accept(sha256, HashedFile.sha256Of(signature));
          index.writeSpare();
          return commit(index);
        });
  }

  /** Copies a stored archive to a workspace, where pruning cannot reach it. False if it is gone. */
  public boolean checkOut(String sha256, Path name) throws IOException {
    try {
      if (!holds(sha256) || !OpenCopies.link(sha256, name)) {
        Folders.copy(archive(sha256), name);
      }
    } catch (NoSuchFileException | NotDirectoryException e) {
      return false;
    }
    // The time of last use, for pruning; a read-only cache does without.
    indexFile().setLastModified(System.currentTimeMillis());
    return true;
  }

  /** Where to check the version out to. In the cache that takes no room, as a link will do. */
  public Workspace workspaceFor(String sha256) throws IOException {
    try {
      return Workspace.inCache(cache, this);
    } catch (IOException readOnlyOrFull) {
      return Workspace.spare(archive(sha256).toFile().length());
    }
  }

  /** The stored signature file with this digest, unless it is missing or damaged. */
  public Optional<byte[]> signature(String sha256) throws IOException {
    return Optional.of(KeyValueFile.bytes(signatureFile(sha256), SignatureFile.MAX_BYTES))
        .filter(bytes -> HashedFile.sha256Of(bytes).equals(sha256));
  }

  Instant lastUsed() {
    long index = indexFile().lastModified();
    return Instant.ofEpochMilli(index != 0 ? index : folder.toFile().lastModified());
  }

  /**
   * Stores what the host has served, in place of a stored file that may be damaged. The draft is a
   * second copy of the content, and is moved.
   */
  public void addDownload(
      Path draft, HashedFile content, byte @Nullable [] signature, Validators validators)
      throws IOException {
    // Before the lock is taken, so that other launchers need not wait for the disk.
    Folders.flush(draft);
    cache.locked(
        () -> {
          store(draft, content);
          return makeCurrent(content, signature, validators);
        });
  }

  /**
   * What the host served last, if that did not pass. It is kept only so that it need not be fetched
   * again.
   */
  public Optional<CachedVersion> refused() {
    return readableIndex().flatMap(EntryIndex::refused).filter(version -> holds(version.sha256()));
  }

  /** The draft is a second copy of the content, and is moved. */
  public void keepRefused(
      Path draft, HashedFile content, byte @Nullable [] signature, Validators validators)
      throws IOException {
    cache.locked(
        () -> {
          EntryIndex index = EntryIndex.read(folder);
          store(draft, content);
          index.setRefused(new CachedVersion(content.sha256(), digestOf(signature), validators));
          return commit(index);
        });
  }

  /** Notes that the host still serves what was stored before. */
  public void confirm(HashedFile content, byte @Nullable [] signature, Validators validators)
      throws IOException {
    cache.locked(() -> makeCurrent(content, signature, validators));
  }

  private EntryIndex makeCurrent(
      HashedFile content, byte @Nullable [] signature, Validators validators) throws IOException {
    EntryIndex index = EntryIndex.read(folder);
    storeIfMissing(content, signature);
    if (kind == HistoryOf.PINNED) {
      index.addPin(content.sha256());
    } else {
      index.setCurrent(new CachedVersion(content.sha256(), digestOf(signature), validators));
    }
    return commit(index);
  }

  /** Adds to a version's record. One that has started is kept, to go back to. */
  public void record(
      ReleaseEvent event, HashedFile content, byte @Nullable [] signature, String launcher)
      throws IOException {
    cache.locked(
        () -> {
          EntryIndex index = EntryIndex.read(folder);
          if (event.kind() == ReleaseEvent.Kind.STARTED && kind == HistoryOf.UNPINNED) {
            storeIfMissing(content, signature);
          }
          index.setHistory(
              kind,
              historyIn(index).after(event, content.sha256(), digestOf(signature), launcher, BOOT));
          // A start waits for its attempt to be written, and the spare can do without that.
          if (event.kind() != ReleaseEvent.Kind.ATTEMPTED) {
            index.writeSpare();
          }
          return commit(index);
        });
  }

  private void storeIfMissing(HashedFile content, byte @Nullable [] signature) throws IOException {
    if (!holds(content.sha256())) {
      store(copyOf(content), content);
    }
    if (signature != null) {
      KeyValueFile.update(signatureFile(HashedFile.sha256Of(signature)), signature);
    }
  }

  /** A second copy in the workspace. */
  public static Path copyOf(HashedFile content) throws IOException {
    Path copy = Folders.draftOf(content.file());
    Folders.copy(content.file(), copy);
    return copy;
  }

  private void store(Path draft, HashedFile content) throws IOException {
    Files.createDirectories(folder);
    Folders.promote(draft, archive(content.sha256()));
  }

  /** Writes the index, and deletes what it no longer names. */
  private EntryIndex commit(EntryIndex index) throws IOException {
    index.write();
    Set<Path> listed = new HashSet<>();
    EntryIndex.FILES.forEach(name -> listed.add(folder.resolve(name)));
    index.pins().forEach(pin -> listed.add(archive(pin)));
    index.refused().ifPresent(version -> listed.add(archive(version.sha256())));
    for (CachedVersion version : index.keptVersions()) {
      listed.add(archive(version.sha256()));
      index.accepted(version.sha256()).forEach(digest -> listed.add(signatureFile(digest)));
    }
    for (Path file : Folders.list(folder)) {
      if (!listed.contains(file) && !PartialDownload.isPartOfOne(file)) {
        Folders.delete(file);
      }
    }
    return index;
  }

  private static @Nullable String digestOf(byte @Nullable [] signature) {
    return signature == null ? null : HashedFile.sha256Of(signature);
  }

  private static String readBootId() {
    try {
      return new String(
              KeyValueFile.bytes(Path.of("/proc/sys/kernel/random/boot_id"), 64), US_ASCII)
          .replaceAll("[^\\w-]", "");
    } catch (IOException hidden) {
      return "";
    }
  }

  private File indexFile() {
    return folder.resolve(EntryIndex.FILES.get(0)).toFile();
  }

  private Path archive(String sha256) {
    return folder.resolve(sha256 + ".zip");
  }

  private Path signatureFile(String sha256) {
    return folder.resolve(sha256 + ".sig");
  }
}
