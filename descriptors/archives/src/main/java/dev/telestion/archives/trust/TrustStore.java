package dev.telestion.archives.trust;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.Folders;
import dev.telestion.common.FormatMarker;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The keys that {@code trust add} has stored: {@code FINGERPRINT.asc} for a key, and an empty
 * {@code FINGERPRINT.fingerprint} for one that the key server supplies. An empty {@code
 * FINGERPRINT.removed} marks a key that was taken away. Each change is all or nothing.
 */
public record TrustStore(Path folder) {
  private static final String KEY = ".asc";
  private static final String FINGERPRINT = ".fingerprint";
  private static final String REMOVED = ".removed";
  private static final FormatMarker FORMAT = new FormatMarker("trust store", 1);

  /** The store of a configuration folder such as {@code /etc/telestion}. */
  public static TrustStore in(Path configFolder) {
    return new TrustStore(configFolder.resolve("trust.d"));
  }

  public List<TrustSource> sources() {
    try {
      if (!exists()) {
        return List.of();
      }
      FORMAT.check(folder);
      List<TrustSource> sources = new ArrayList<>();
      for (Path file : Folders.list(folder)) {
        String name = file.getFileName().toString();
        if (name.endsWith(FINGERPRINT)) {
          sources.add(
              Fingerprint.parse(name.substring(0, name.length() - FINGERPRINT.length()))
                  .orElseThrow(
                      () ->
                          new BadInputException(
                              file
                                  + " is not named after a full fingerprint. Rename or delete it.")));
        } else if (KeyFiles.isNamedLikeAKey(file)) {
          sources.add(new TrustSource.KeyPath(file));
        }
      }
      return sources;
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  Set<Fingerprint> removed() {
    Set<Fingerprint> removed = new HashSet<>();
    try {
      for (Path file : exists() ? Folders.list(folder) : List.<Path>of()) {
        String name = file.getFileName().toString();
        if (name.endsWith(REMOVED)) {
          Fingerprint.parse(name.replace(REMOVED, "")).ifPresent(removed::add);
        }
      }
      return removed;
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  // Carrying on without the store would relax the policy.
  private BadInputException unreadable(IOException e) {
    return new BadInputException(
        "Cannot read the trust store "
            + folder
            + ": "
            + Failures.reason(e)
            + ".\nMake it readable for this user.",
        e);
  }

  private boolean exists() throws IOException {
    try {
      return Files.readAttributes(folder, BasicFileAttributes.class).isDirectory();
    } catch (AccessDeniedException e) {
      // A sandbox may hide the whole home folder. That is no store; a locked one is an error.
      if (Files.isDirectory(folder.resolve("..").normalize())) {
        throw e;
      }
      return false;
    } catch (FileSystemException e) {
      return false;
    }
  }

  /** Where the material for this key is, or would be, stored. */
  public Path fileOf(Fingerprint fingerprint) {
    return folder.resolve(fingerprint + KEY);
  }

  /** Returns the keys as stored: merged with earlier copies, so that none undoes a revocation. */
  public List<Certificate> add(List<Certificate> keys, Set<Fingerprint> fingerprints) {
    Map<Path, byte[]> written = new LinkedHashMap<>();
    List<Path> deleted = new ArrayList<>();
    List<Certificate> stored = new ArrayList<>();
    for (Certificate key : Keyring.of(keys).certificates()) {
      Path file = fileOf(key.fingerprint());
      Keyring merged =
          (Files.exists(file) ? KeyFiles.read(file) : Keyring.EMPTY).plus(Keyring.of(List.of(key)));
      written.put(file, merged.armoured());
      deleted.add(folder.resolve(key.fingerprint() + REMOVED));
      stored.add(merged.find(key.fingerprint()).orElseThrow());
    }
    for (Fingerprint fingerprint : fingerprints) {
      written.put(folder.resolve(fingerprint + FINGERPRINT), new byte[0]);
      deleted.add(folder.resolve(fingerprint + REMOVED));
    }
    change(written, deleted);
    return stored;
  }

  /** Whether the key is here, or at least a file of its name, which may be damaged. */
  public boolean holds(Fingerprint fingerprint) {
    return Files.exists(fileOf(fingerprint))
        || TrustedKeys.read(sources()).all().contains(fingerprint);
  }

  public void remove(Set<Fingerprint> fingerprints) {
    Map<Path, byte[]> written = new LinkedHashMap<>();
    List<Path> deleted = new ArrayList<>();
    for (Fingerprint fingerprint : fingerprints) {
      written.put(folder.resolve(fingerprint + REMOVED), new byte[0]);
      deleted.addAll(List.of(fileOf(fingerprint), folder.resolve(fingerprint + FINGERPRINT)));
    }
    // A file that was put here by hand may have any name and hold several keys.
    for (TrustSource source : sources()) {
      if (source instanceof TrustSource.KeyPath file && !deleted.contains(file.path())) {
        Keyring keys = KeyFiles.read(file.path());
        Keyring others = keys.only(key -> !fingerprints.contains(key.fingerprint()));
        if (others.certificates().size() == keys.certificates().size()) {
          continue;
        }
        if (others.isEmpty()) {
          deleted.add(file.path());
        } else {
          written.put(file.path(), others.armoured());
        }
      }
    }
    change(written, deleted);
  }

  /** Stations run as users of their own, and the administrator's umask may shut those out. */
  public void openToAll(boolean withParent) {
    try {
      List<Path> paths = new ArrayList<>(Folders.list(folder));
      paths.add(folder);
      if (withParent) {
        paths.add(folder.resolveSibling("."));
      }
      for (Path path : paths) {
        if (Files.exists(path) && !Files.isSymbolicLink(path)) {
          Set<PosixFilePermission> mode = Files.getPosixFilePermissions(path);
          mode.addAll(
              PosixFilePermissions.fromString(Files.isDirectory(path) ? "r-xr-xr-x" : "r--r--r--"));
          Files.setPosixFilePermissions(path, mode);
        }
      }
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  // All new content is on the disk before the first file is touched.
  private void change(Map<Path, byte[]> written, List<Path> deleted) {
    Map<Path, Path> drafts = new LinkedHashMap<>();
    try {
      Files.createDirectories(folder);
      FORMAT.claim(folder);
      for (Map.Entry<Path, byte[]> file : written.entrySet()) {
        Path draft = Folders.draftOf(file.getKey());
        drafts.put(draft, file.getKey());
        Folders.flush(Files.write(draft, file.getValue()));
      }
      for (Map.Entry<Path, Path> draft : drafts.entrySet()) {
        Folders.promote(draft.getKey(), draft.getValue());
      }
      for (Path file : deleted) {
        Files.deleteIfExists(file);
      }
    } catch (IOException e) {
      drafts.keySet().forEach(draft -> draft.toFile().delete());
      throw unwritable(e);
    }
  }

  private BadInputException unwritable(IOException e) {
    return new BadInputException(
        "Cannot change the trust store "
            + folder
            + ": "
            + Failures.reason(e)
            + ".\nRun this as a user who may write there.",
        e);
  }
}
