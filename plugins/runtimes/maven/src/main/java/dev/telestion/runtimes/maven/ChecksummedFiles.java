package dev.telestion.runtimes.maven;

import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.transport.DownloadRequest;
import dev.telestion.archives.transport.FileSink;
import dev.telestion.archives.transport.Patience;
import dev.telestion.archives.transport.TransferException;
import dev.telestion.archives.transport.TransferException.Kind;
import dev.telestion.archives.transport.Validators;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Files that match their repository's checksums, as copies that belong to one fetch. */
final class ChecksummedFiles {
  private static final Logger LOG = LoggerFactory.getLogger(ChecksummedFiles.class);
  private static final int MAX_CHECKSUM_BYTES = 64 << 10;
  private static final int MAX_XML_BYTES = 8 << 20;

  private final Connections connections;
  private final MavenFileCache kept;
  private final Path folder;
  private final Set<Repository> givenUp = new HashSet<>();
  private final List<Download> changed = new ArrayList<>();
  private int copies;

  private record Download(
      Repository repository, String path, PublishedChecksum checksum, Path file) {}

  ChecksummedFiles(Connections connections, MavenFileCache kept, Path folder) {
    this.connections = connections;
    this.kept = kept;
    this.folder = folder;
  }

  boolean isKept(Repository repository, String path) {
    return !repository.isFolder() && kept.checksum(repository, path).isPresent();
  }

  /**
   * Empty if the repository has no such file, or under {@code --offline} the cache.
   *
   * @param changing whether a cached copy may be out of date, as that of a release never is
   */
  Optional<Path> get(Repository repository, String path, boolean changing) throws IOException {
    Path copy = newName(path);
    if (repository.locate(path) instanceof ArchiveLocation.Local local) {
      if (!Files.isRegularFile(local.file())) {
        return Optional.empty();
      }
      requireChecksum(repository, path, Files.copy(local.file(), copy));
      return Optional.of(copy);
    }
    boolean spare = kept.checkOut(repository, path, copy);
    if (connections.isOffline() || (spare && (!changing || givenUp.contains(repository)))) {
      return spare ? Optional.of(copy) : Optional.empty();
    }
    try {
      return Optional.of(
          keep(download(repository, path, spare ? Patience.BRIEF : Patience.FULL), changing));
    } catch (TransferException e) {
      String problem = e.describe("the dependency", repository.url().resolve(path));
      if (showsAbsence(e, path)) {
        return Optional.empty();
      } else if (e.kind() == Kind.TOO_LARGE) {
        throw new RefusedException(
            "Refused "
                + repository.locate(path)
                + ": it is larger than "
                + (path.endsWith(".jar") ? "--max-archive-size." : "8 MiB, the limit for a POM."),
            e);
      } else if (!spare || !e.kind().isTemporary()) {
        throw new FetchException(problem, e);
      }
      givenUp.add(repository);
      LOG.warn("{} Using the cached copy.", problem.lines().findFirst().orElse(""));
      return Optional.of(copy);
    }
  }

  /**
   * For a file that has come another way. In a folder of the operator's, a checksum may be missing.
   */
  void requireChecksum(Repository repository, String path, Path file) throws IOException {
    ArchiveLocation location = repository.locate(path);
    if (location instanceof ArchiveLocation.Local local) {
      for (String suffix : PublishedChecksum.SUFFIXES) {
        Path beside = Path.of(local.file() + "." + suffix);
        if (Files.exists(beside)) {
          PublishedChecksum.parse(suffix, Files.readAllBytes(beside)).require(file, location);
        }
      }
      return;
    }
    PublishedChecksum known = kept.checksum(repository, path).orElse(null);
    if (known != null && known.matches(file)) {
      return;
    } else if (connections.isOffline()) {
      throw new FetchException(
          "Cannot check "
              + location
              + ": the cache holds no checksum for it, and "
              + connections.whyOffline()
              + ".\nRun 'telestion fetch' while there is a network.");
    }
    try {
      PublishedChecksum published = checksum(repository, path, Patience.FULL);
      published.require(file, location);
      kept.keep(repository, path, published, null);
    } catch (TransferException e) {
      throw new FetchException(e.describe("the checksum of", repository.url().resolve(path)), e);
    }
  }

  private Download download(Repository repository, String path, Patience patience)
      throws TransferException, IOException {
    Path file = newName(path);
    long limit =
        path.endsWith(".pom") || path.endsWith(".xml")
            ? MAX_XML_BYTES
            : connections.settings().maxArchiveSize();
    try (FileSink sink = new FileSink(file, Validators.NONE)) {
      connections
          .transportTo(repository)
          .download(DownloadRequest.of(repository.url().resolve(path), limit).with(patience), sink);
    }
    PublishedChecksum published = checksum(repository, path, patience);
    published.require(file, repository.locate(path));
    return new Download(repository, path, published, file);
  }

  private Path keep(Download download, boolean later) throws IOException {
    if (later) {
      changed.add(download);
    } else {
      kept.keep(download.repository(), download.path(), download.checksum(), download.file());
    }
    return download.file();
  }

  /**
   * Until all has arrived, the cache keeps the old lists of versions, which name only what it
   * holds.
   */
  void keepChanged() throws IOException {
    for (Download download : changed) {
      keep(download, /* later= */ false);
    }
  }

  private PublishedChecksum checksum(Repository repository, String path, Patience patience)
      throws TransferException, IOException {
    for (String suffix : PublishedChecksum.SUFFIXES) {
      try {
        return PublishedChecksum.parse(
            suffix,
            connections
                .transportTo(repository)
                .read(
                    DownloadRequest.of(
                            repository.url().resolve(path + "." + suffix), MAX_CHECKSUM_BYTES)
                        .with(patience)));
      } catch (TransferException e) {
        if (e.kind() != Kind.ABSENT) {
          throw e;
        }
      }
    }
    throw new RefusedException(
        "Refused "
            + repository.locate(path)
            + ": the repository has no checksum for it.\nPublish a .sha1, .sha256 or .sha512 file beside it.");
  }

  private Path newName(String path) throws IOException {
    return Files.createDirectory(folder.resolve(String.valueOf(copies++)))
        .resolve(path.substring(path.lastIndexOf('/') + 1));
  }

  /** Storage hosts answer 403 for what they lack. But a POM may be left out, so that needs more. */
  static boolean showsAbsence(TransferException failure, String path) {
    return path.endsWith(".pom") ? failure.isNotFound() : failure.kind() == Kind.ABSENT;
  }
}
