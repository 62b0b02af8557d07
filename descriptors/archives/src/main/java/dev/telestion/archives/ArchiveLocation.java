package dev.telestion.archives;

import dev.telestion.config.Secrets;
import java.net.URI;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Where an archive is. {@code toString} is safe to show. */
public sealed interface ArchiveLocation {
  /** The SHA-256 that the content must have, in lower-case hex, if the identifier pins it. */
  @Nullable String pin();

  /** An http or https URL, without its fragment. */
  record Remote(URI url, @Nullable String pin) implements ArchiveLocation {
    @Override
    public String toString() {
      return Secrets.redactUrls(url.toString());
    }
  }

  record Local(Path file, @Nullable String pin) implements ArchiveLocation {
    @Override
    public String toString() {
      return file.toString();
    }
  }
}
