package dev.telestion.archives;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An archive that has passed. Until it is closed, its files neither change nor disappear, whatever
 * happens to the original and whoever prunes the cache. Every method may block.
 */
public interface Archive extends AutoCloseable {
  ArchiveLocation location();

  /** The copy that passed: a readable zip file within the limits. */
  Path file();

  /** In lower-case hex. */
  String sha256();

  /** The fingerprint of the signer's primary key, if a signature was checked. */
  @Nullable String signer();

  /** The archive itself, then extracted copies of its {@code lib/*.jar} in order of name. */
  List<Path> classPath();

  /** A folder with the whole content, unpacked on first use, with executable bits kept. */
  Path unpacked();

  /** The same in a new folder, which the caller may change, and may delete before closing this. */
  Path unpackAnew();

  /** Records this as the last version that started from its location. */
  void markStarted();

  @Override
  void close();
}
