package dev.telestion.archives.trust;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.Folders;
import dev.telestion.common.KeptFiles;
import dev.telestion.common.Quantities;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Reads the key files and folders that an operator names. */
public final class KeyFiles {
  private static final List<String> SUFFIXES = List.of(".asc", ".gpg", ".pgp", ".key", ".pub");

  private KeyFiles() {}

  static boolean isNamedLikeAKey(Path file) {
    String name = file.getFileName().toString().toLowerCase(Locale.ROOT);
    return !name.startsWith(".") && SUFFIXES.stream().anyMatch(name::endsWith);
  }

  /**
   * Reads a file, or every file in a folder.
   *
   * @throws BadInputException if there is no key, since trusting nothing would relax the policy
   */
  public static Keyring read(Path path) {
    Keyring keys = Files.isDirectory(path) ? readFolder(path) : readFile(path);
    if (keys.isEmpty()) {
      throw new BadInputException(
          path
              + " holds no OpenPGP key.\nGive the publisher's public key, as 'telestion keygen' or 'gpg --armor --export' writes it.");
    }
    return keys;
  }

  private static Keyring readFolder(Path folder) {
    List<Keyring> keys = new ArrayList<>();
    try {
      for (Path file : Folders.list(folder)) {
        if (Files.isRegularFile(file) && !file.getFileName().toString().startsWith(".")) {
          keys.add(isNamedLikeAKey(file) ? readFile(file) : readIfKey(file));
        }
      }
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot read the key folder " + folder + ": " + Failures.reason(e) + ".", e);
    }
    return Keyring.merge(keys);
  }

  private static Keyring readIfKey(Path file) {
    try {
      return readFile(file);
    } catch (BadInputException e) {
      return Keyring.EMPTY;
    }
  }

  private static Keyring readFile(Path file) {
    try {
      return Keyring.parse(bytes(file));
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  /** The content of a key file, within the limit. */
  public static byte[] bytes(Path file) throws IOException {
    try (InputStream in = KeptFiles.open(file)) {
      byte[] bytes = in.readNBytes(Keyring.MAX_BYTES + 1);
      if (bytes.length > Keyring.MAX_BYTES) {
        throw new IOException(
            "it is over the limit of " + Quantities.describeSize(Keyring.MAX_BYTES) + " for a key");
      }
      return bytes;
    }
  }

  public static BadInputException unreadable(Path file, IOException cause) {
    return new BadInputException(
        "Cannot read the OpenPGP key "
            + file
            + ": "
            + Failures.reason(cause)
            + ".\nCheck the path, or export the key again.",
        cause);
  }
}
