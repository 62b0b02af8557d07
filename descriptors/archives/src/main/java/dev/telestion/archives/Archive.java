package dev.telestion.archives;

import dev.telestion.archives.releases.Release;
import dev.telestion.archives.releases.ReleaseHistory;
import dev.telestion.archives.releases.Selection;
import java.net.URI;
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

  /**
   * The same in a folder that the caller has to itself, and may change, until it closes the copy.
   */
  WorkingCopy workingCopy();

  /** The same for two archives exactly if they are one version from one location. */
  default String version() {
    return location().recordedAs().map(URI::toString).orElseGet(location()::toString)
        + " "
        + sha256();
  }

  /** What its publisher calls this version, once its manifest or a descriptor has been read. */
  default @Nullable String label() {
    return null;
  }

  default void labelAs(String label) {}

  /** Its label and digest, for messages. */
  default String describeVersion() {
    return Release.describe(label(), sha256());
  }

  /** Where the archive of this name beside it is. */
  default ArchiveLocation beside(String name, ArchiveLocation.Demand demand) {
    return location().beside(name, demand.orSignerOf(location().demand()));
  }

  Selection selection();

  /** The records of its location's versions, as they are now. */
  ReleaseHistory history();

  /** The verified files that make up this version: itself, or a Maven artifact's jar and POM. */
  default List<Archive> parts() {
    return List.of(this);
  }

  @Override
  void close();
}
