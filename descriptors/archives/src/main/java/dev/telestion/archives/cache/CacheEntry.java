package dev.telestion.archives.cache;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.archives.transport.Validators;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What the cache holds for one URL. Files are named after their SHA-256 and never rewritten in
 * place; an index, replaced last, says which is the current version, which the last that started,
 * and which were asked for by their digest.
 */
public final class CacheEntry {
  public enum Role {
    CURRENT("current"),
    STARTED("started"),
    PINNED("pinned");

    private final String key;

    Role(String key) {
      this.key = key;
    }
  }

  private static final String INDEX = "index";

  private final Cache cache;
  private final Path folder;

  CacheEntry(Cache cache, Path folder) {
    this.cache = cache;
    this.folder = folder;
  }

  Path folder() {
    return folder;
  }

  /** The current version or the last that started. */
  public Optional<CachedVersion> version(Role role) {
    return CachedVersion.read(index(), role.key);
  }

  List<String> pins() {
    return pins(index());
  }

  private static List<String> pins(KeyValueFile index) {
    return Arrays.stream(requireNonNullElse(index.get(Role.PINNED.key), "").split(" "))
        .filter(CachedVersion::isSha256)
        .toList();
  }

  private KeyValueFile index() {
    try {
      return KeyValueFile.read(folder.resolve(INDEX));
    } catch (IOException e) {
      return new KeyValueFile();
    }
  }

  /** Copies a stored archive to a workspace, where pruning cannot reach it. False if it is gone. */
  public boolean checkOut(String sha256, Path name) throws IOException {
    try {
      CopyOrLink.make(archive(sha256), name);
    } catch (NoSuchFileException | NotDirectoryException e) {
      return false;
    }
    // The time of last use, for pruning; a read-only cache does without.
    folder.resolve(INDEX).toFile().setLastModified(System.currentTimeMillis());
    return true;
  }

  /** The stored signature file with this digest, unless it is missing or damaged. */
  public Optional<byte[]> signature(String sha256) throws IOException {
    return Optional.of(KeyValueFile.bytes(signatureFile(sha256), SignatureFile.MAX_BYTES))
        .filter(bytes -> HashedFile.sha256Of(bytes).equals(sha256));
  }

  Instant lastUsed() {
    long index = folder.resolve(INDEX).toFile().lastModified();
    return Instant.ofEpochMilli(index != 0 ? index : folder.toFile().lastModified());
  }

  /** Stores an archive that has passed, in place of a stored file that may be damaged. */
  public void add(Role role, HashedFile content, byte @Nullable [] signature, Validators validators)
      throws IOException {
    if (CopyOrLink.isLinked(content.file())) {
      // Before the lock is taken, so that other launchers need not wait for the disk.
      Folders.flush(content.file());
    }
    store(role, content, signature, validators, /* replace= */ true);
  }

  /** Gives a role to an archive that came from here or was added before. */
  public void assign(
      Role role, HashedFile content, byte @Nullable [] signature, Validators validators)
      throws IOException {
    store(role, content, signature, validators, /* replace= */ false);
  }

  private void store(
      Role role,
      HashedFile content,
      byte @Nullable [] signature,
      Validators validators,
      boolean replace)
      throws IOException {
    CachedVersion version =
        new CachedVersion(
            content.sha256(),
            signature == null ? null : HashedFile.sha256Of(signature),
            validators);
    cache.locked(
        () -> {
          Files.createDirectories(folder);
          Path stored = archive(version.sha256());
          if (replace || !Files.exists(stored)) {
            Path draft = Folders.draftOf(stored);
            CopyOrLink.make(content.file(), draft);
            Folders.promote(draft, stored);
          }
          if (signature != null) {
            KeyValueFile.update(
                signatureFile(requireNonNull(version.signatureSha256())), signature);
          }
          KeyValueFile index = index();
          if (role == Role.PINNED) {
            Set<String> pins = new TreeSet<>(pins(index));
            pins.add(version.sha256());
            index.put(role.key, String.join(" ", pins));
          } else {
            version.write(index, role.key);
          }
          KeyValueFile.update(folder.resolve(INDEX), index.encode());
          deleteUnlisted(index);
          return version;
        });
  }

  private void deleteUnlisted(KeyValueFile index) throws IOException {
    Set<Path> listed = new HashSet<>(List.of(folder.resolve(INDEX)));
    pins(index).forEach(pin -> listed.add(archive(pin)));
    for (Role role : List.of(Role.CURRENT, Role.STARTED)) {
      Optional<CachedVersion> version = CachedVersion.read(index, role.key);
      version.map(CachedVersion::sha256).map(this::archive).ifPresent(listed::add);
      version.map(CachedVersion::signatureSha256).map(this::signatureFile).ifPresent(listed::add);
    }
    for (Path file : Folders.list(folder)) {
      if (!listed.contains(file) && !PartialDownload.isPartOfOne(file)) {
        Folders.delete(file);
      }
    }
  }

  private Path archive(String sha256) {
    return folder.resolve(sha256 + ".zip");
  }

  private Path signatureFile(String sha256) {
    return folder.resolve(sha256 + ".sig");
  }
}
