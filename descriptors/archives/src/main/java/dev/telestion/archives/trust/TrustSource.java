package dev.telestion.archives.trust;

import dev.telestion.common.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** One value of {@code --trust}. {@code toString} gives it back in a form that option accepts. */
public sealed interface TrustSource permits Fingerprint, TrustSource.KeyPath {
  /** A key file, or a folder of them. */
  record KeyPath(Path path) implements TrustSource {
    @Override
    public String toString() {
      return path.toString();
    }
  }

  /**
   * Reads a fingerprint or a path.
   *
   * @throws IllegalArgumentException for a short id
   * @throws BadInputException for a path that does not exist
   */
  static TrustSource parse(String text) {
    Optional<Fingerprint> fingerprint = Fingerprint.parse(text);
    if (fingerprint.isPresent()) {
      return fingerprint.get();
    }
    if (!text.isBlank() && Files.exists(Path.of(text))) {
      return new KeyPath(Path.of(text).toAbsolutePath());
    }
    if (Fingerprint.isPartial(text)) {
      throw new IllegalArgumentException(
          text
              + " is a short key id, which anyone can imitate. Give the key's full fingerprint (40 or 64 hex digits) or its file.");
    }
    throw new BadInputException(
        "Cannot trust '"
            + text
            + "': there is no such file or folder.\nGive a key file, a folder of key files or a full fingerprint.");
  }
}
