package dev.telestion.runtimes.maven;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.Folders;
import dev.telestion.common.FormatMarker;
import dev.telestion.common.http.Origin;
import dev.telestion.config.Secrets;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The cache's copies of repositories' files, each beside the checksum that it has passed. */
final class MavenFileCache {
  private static final Logger LOG = LoggerFactory.getLogger(MavenFileCache.class);
  private static final FormatMarker FORMAT = new FormatMarker("cache of Maven artifacts", 1);
  private static final String FOLDER = "maven";

  private final Cache cache;
  private final Path root;

  MavenFileCache(Cache cache) {
    this.cache = cache;
    this.root = cache.root().resolve("runtimes").resolve(FOLDER);
    FORMAT.check(root);
  }

  Optional<PublishedChecksum> checksum(Repository repository, String path) {
    for (String suffix : PublishedChecksum.SUFFIXES) {
      try {
        return Optional.of(
            PublishedChecksum.parse(
                suffix, Files.readAllBytes(fileOf(repository, path + "." + suffix))));
      } catch (IOException absent) {
        // It may have one of another kind.
      }
    }
    return Optional.empty();
  }

  /** Gives an intact copy, if there is one, a name of the caller's own. */
  boolean checkOut(Repository repository, String path, Path name) throws IOException {
    PublishedChecksum checksum = checksum(repository, path).orElse(null);
    if (checksum == null || !Files.isRegularFile(fileOf(repository, path))) {
      return false;
    }
    Folders.copy(fileOf(repository, path), name);
    if (checksum.matches(name)) {
      return true;
    }
    LOG.warn("The cached copy of {} is damaged.", repository.locate(path));
    Files.delete(name);
    return false;
  }

  /** Keeps a checksum, and the file if one is given. */
  void keep(Repository repository, String path, PublishedChecksum checksum, @Nullable Path content)
      throws IOException {
    FORMAT.claim(cache.folder(FOLDER));
    Path file = fileOf(repository, path);
    Files.createDirectories(requireNonNull(file.getParent()));
    if (content != null) {
      Path draft = Folders.draftOf(file);
      try {
        Folders.copy(content, draft);
        Folders.promote(draft, file);
      } finally {
        Files.deleteIfExists(draft);
      }
    }
    Folders.replace(
        fileOf(repository, path + "." + checksum.suffix()), checksum.hex().getBytes(UTF_8));
    for (String other : PublishedChecksum.SUFFIXES) {
      if (!other.equals(checksum.suffix())) {
        Files.deleteIfExists(fileOf(repository, path + "." + other));
      }
    }
  }

  /** The digest of the last jar of this series that arrived with all that it needs. */
  Optional<String> lastComplete(URI series) {
    try {
      return Optional.of(Files.readString(markOf(series)).strip());
    } catch (IOException none) {
      return Optional.empty();
    }
  }

  void markComplete(URI series, String sha256) throws IOException {
    if (!lastComplete(series).equals(Optional.of(sha256))) {
      FORMAT.claim(cache.folder(FOLDER));
      Folders.replace(markOf(series), sha256.getBytes(UTF_8));
    }
  }

  /** Whether no repository had the file when they were last asked. */
  boolean isAbsent(String path) {
    return Files.exists(markOf(path, ".absent"));
  }

  void markAbsent(String path) throws IOException {
    if (!isAbsent(path)) {
      FORMAT.claim(cache.folder(FOLDER));
      Folders.replace(markOf(path, ".absent"), new byte[0]);
    }
  }

  private Path markOf(URI series) {
    return markOf(Secrets.redactUrls(series.toString()), ".complete");
  }

  private Path markOf(String subject, String kind) {
    return root.resolve(HashedFile.sha256Of(subject.getBytes(UTF_8)).substring(0, 32) + kind);
  }

  /** Each repository has its own folder, so that none can answer for another. */
  private Path fileOf(Repository repository, String path) {
    return root.resolve(
            HashedFile.sha256Of(Origin.resource(repository.url()).getBytes(UTF_8)).substring(0, 32))
        .resolve(path);
  }
}
