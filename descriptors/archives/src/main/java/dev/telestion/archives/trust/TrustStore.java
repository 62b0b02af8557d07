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
import java.util.ArrayList;
import java.util.List;

/**
 * The keys that {@code trust add} has stored: {@code FINGERPRINT.asc} for a key, and an empty
 * {@code FINGERPRINT.fingerprint} for one that the key server supplies.
 */
public record TrustStore(Path folder) {
  private static final String KEY = ".asc";
  private static final String FINGERPRINT = ".fingerprint";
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
      // Carrying on without these keys would relax the policy.
      throw new BadInputException(
          "Cannot read the trust store "
              + folder
              + ": "
              + Failures.reason(e)
              + ".\nMake it readable for this user.",
          e);
    }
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

  public void add(Fingerprint fingerprint) {
    write(folder.resolve(fingerprint + FINGERPRINT), new byte[0]);
  }

  /** Stores the key, merged with the stored copy, so that an older copy undoes no revocation. */
  public Certificate add(Certificate key) {
    Path file = fileOf(key.fingerprint());
    Keyring merged = Keyring.of(List.of(key));
    if (Files.exists(file)) {
      merged = KeyFiles.read(file).plus(merged);
    }
    write(file, merged.armoured());
    return merged.find(key.fingerprint()).orElseThrow();
  }

  /** Returns whether the key was there. */
  public boolean remove(Fingerprint fingerprint) {
    try {
      boolean removed = false;
      for (TrustSource source : sources()) {
        if (source instanceof TrustSource.KeyPath key) {
          removed |= removeFrom(key.path(), fingerprint);
        } else if (source.equals(fingerprint)) {
          removed |= Files.deleteIfExists(folder.resolve(fingerprint + FINGERPRINT));
        }
      }
      return removed;
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  // A file that was put here by hand may have any name and hold several keys.
  private boolean removeFrom(Path file, Fingerprint fingerprint) throws IOException {
    if (file.equals(fileOf(fingerprint))) {
      return Files.deleteIfExists(file);
    }
    Keyring keys = KeyFiles.read(file);
    if (keys.find(fingerprint).isEmpty()) {
      return false;
    }
    Keyring others = keys.only(key -> !key.fingerprint().equals(fingerprint));
    if (others.certificates().isEmpty()) {
      Files.delete(file);
    } else {
      write(file, others.armoured());
    }
    return true;
  }

  private void write(Path file, byte[] content) {
    try {
      Files.createDirectories(folder);
      FORMAT.claim(folder);
      Folders.replace(file, content);
    } catch (IOException e) {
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
