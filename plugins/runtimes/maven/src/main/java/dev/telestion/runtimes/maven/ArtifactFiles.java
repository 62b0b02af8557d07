package dev.telestion.runtimes.maven;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.Archives;
import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.transport.TransferException;
import dev.telestion.common.FetchException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.eclipse.aether.artifact.Artifact;

/** Finds the files of artifacts in the first repository that has them. */
final class ArtifactFiles {
  private static final ReleaseChoice PUBLISHED = ReleaseChoice.by(ReleaseChoice.Rule.PUBLISHED);

  private final List<Repository> repositories;
  private final Archives archives;
  private final Cache cache;
  private final ChecksummedFiles checked;
  private final boolean verifyDependencies;
  private final List<Archive> held;
  private final Map<String, Path> found = new HashMap<>();

  /** The jar that the operator named, and its POM. */
  record Named(Archive jar, Archive pom) {}

  private interface Attempt<T> {
    Optional<T> in(Repository repository) throws IOException;
  }

  /** Every archive that it obtains is added to {@code held}, for the caller to close. */
  ArtifactFiles(
      List<Repository> repositories,
      Archives archives,
      Cache cache,
      ChecksummedFiles checked,
      boolean verifyDependencies,
      List<Archive> held) {
    this.repositories = repositories;
    this.archives = archives;
    this.cache = cache;
    this.checked = checked;
    this.verifyDependencies = verifyDependencies;
    this.held = held;
  }

  /** Both under the trust rules, and from one repository. */
  Named named(Artifact jar, Artifact pom, ReleaseChoice choice) {
    Named named =
        search(
            jar,
            repository -> {
              ArchiveLocation jarAt = repository.locate(Repository.pathOf(jar));
              ArchiveLocation pomAt = repository.locate(Repository.pathOf(pom));
              Optional<Archive> code = ifPresent(jarAt, () -> archives.obtain(jarAt, choice));
              code.ifPresent(held::add);
              return code.map(present -> new Named(present, pomOf(present, pomAt, choice)));
            });
    held.add(named.pom());
    found.put(Repository.pathOf(pom), named.pom().file());
    return named;
  }

  /** An earlier jar runs with the POM that it started with, unless that has not changed since. */
  private Archive pomOf(Archive jar, ArchiveLocation location, ReleaseChoice choice) {
    if (jar.selection().fallbackReason() != null || choice.rule() == ReleaseChoice.Rule.LAST_GOOD) {
      try {
        return archives.obtainFile(
            location,
            new ReleaseChoice(ReleaseChoice.Rule.LAST_GOOD, choice.avoided(), choice.reason()));
      } catch (FetchException unchanged) {
        // The present one is taken below.
      }
    }
    return archives.obtainFile(location, PUBLISHED);
  }

  /** A dependency's jar or POM, a parent POM, or an imported one. */
  Path dependency(Artifact artifact) {
    return found.computeIfAbsent(
        Repository.pathOf(artifact),
        path ->
            search(
                artifact,
                repository ->
                    verifyDependencies
                        ? verified(repository, path)
                        : checked.get(
                            repository, path, artifact.getVersion().endsWith("SNAPSHOT"))));
  }

  private Optional<Path> verified(Repository repository, String path) throws IOException {
    ArchiveLocation location = repository.locate(path);
    Optional<Archive> archive = ifPresent(location, () -> archives.obtainFile(location, PUBLISHED));
    if (archive.isPresent()) {
      held.add(archive.get());
      checked.requireChecksum(repository, path, archive.get().file());
    }
    return archive.map(Archive::file);
  }

  private Optional<Archive> ifPresent(ArchiveLocation location, Supplier<Archive> obtain) {
    if (location instanceof ArchiveLocation.Local local
        ? !Files.exists(local.file())
        : archives.settings().offline() && !isCached(location)) {
      return Optional.empty();
    }
    try {
      return Optional.of(obtain.get());
    } catch (FetchException e) {
      if (e.getCause() instanceof TransferException cause
          && cause.kind() == TransferException.Kind.ABSENT
          && !isCached(location)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** A refusal ends the search: no later repository gets a second chance at the same name. */
  private <T> T search(Artifact artifact, Attempt<T> attempt) {
    String path = Repository.pathOf(artifact);
    // The repository that served it before is asked first, so that no other can delay or replace
    // it.

    List<Repository> order =
        repositories.stream()
            .sorted(
                Comparator.comparing(
                    repository ->
                        !checked.isKept(repository, path) && !isCached(repository.locate(path))))
            .toList();
    FetchException failure = null;
    for (Repository repository : order) {
      try {
        Optional<T> result = attempt.in(repository);
        if (result.isPresent()) {
          return result.get();
        }
      } catch (FetchException e) {
        failure = failure == null ? e : failure;
      } catch (IOException e) {
        throw cache.cannotStore(artifact, e);
      }
    }
    throw failure != null
        ? failure
        : new FetchException(
            "Cannot fetch "
                + artifact
                + ": "
                + (archives.settings().offline()
                    ? "the cache "
                        + cache.root()
                        + " holds no intact copy, and --offline forbids a download.\nRun 'telestion fetch' while there is a network."
                    : "it is not in "
                        + repositories.stream()
                            .map(Repository::toString)
                            .collect(Collectors.joining(" or "))
                        + ".\nCheck the coordinates, or name its repository with --repository."));
  }

  private boolean isCached(ArchiveLocation location) {
    return location instanceof ArchiveLocation.Remote remote
        && cache.entry(remote.url()).current().isPresent();
  }
}
