package dev.telestion.runtimes.maven;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.Archives;
import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.releases.Release;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.transport.TransferException;
import dev.telestion.common.FetchException;
import dev.telestion.config.Secrets;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.util.artifact.SubArtifact;
import org.jspecify.annotations.Nullable;

/** Finds the files of artifacts in the first repository that has them. */
final class ArtifactFiles {
  private static final String BUILD = "\\d{8}\\.\\d{6}-\\d+";

  private final Connections connections;
  private final Cache cache;
  private final MavenFileCache kept;
  private final ChecksummedFiles checked;
  private final boolean verifyDependencies;
  private final ReleaseChoice published;
  private final List<Archive> held;
  private final Map<String, Optional<Path>> found = new HashMap<>();

  /**
   * The artifact that the operator named. It has at least one of the two.
   *
   * @param jar null if the artifact has moved, and left only its POM behind
   */
  record Named(@Nullable Archive jar, @Nullable Archive pom) {}

  private interface Attempt<T> {
    Optional<T> in(Repository repository) throws IOException;
  }

  /** Every archive that it obtains is added to {@code held}, for the caller to close. */
  ArtifactFiles(
      Connections connections,
      Cache cache,
      ChecksummedFiles checked,
      boolean verifyDependencies,
      ReleaseChoice.Rule rule,
      List<Archive> held) {
    this.connections = connections;
    this.cache = cache;
    this.kept = new MavenFileCache(cache);
    this.checked = checked;
    this.verifyDependencies = verifyDependencies;
    this.published = ReleaseChoice.by(rule.isUnattended() ? rule : ReleaseChoice.Rule.PUBLISHED);
    this.held = held;
  }

  /**
   * Both under the trust rules, and from one repository.
   *
   * @param asked with the version as the identifier has it, of which all builds are versions
   */
  Named named(Artifact asked, Artifact exact, ReleaseChoice choice) {
    Artifact pom = new SubArtifact(exact, "", "pom");
    Named named =
        search(
                exact,
                repository -> isCached(repository.locate(Repository.pathOf(asked))),
                repository -> {
                  ArchiveLocation jarAt = locate(repository, asked, exact);
                  ArchiveLocation pomAt =
                      locate(repository, new SubArtifact(asked, "", "pom"), pom);
                  markWhatIsCached(jarAt);
                  Archive jar =
                      ifPresent(
                              jarAt, () -> connections.archivesOf(repository).obtain(jarAt, choice))
                          .orElse(null);
                  if (jar != null && jar.selection().hostProblem() != null) {
                    // A newer POM, or a newer list of versions, would not belong to this jar.
                    connections.goOffline();
                  }
                  Archive model =
                      ifPresent(
                              pomAt,
                              () -> pomOf(connections.archivesOf(repository), jar, pomAt, choice))
                          .orElse(null);
                  return jar != null || (model != null && Coordinates.hasMoved(exact, model))
                      ? Optional.of(new Named(jar, model))
                      : Optional.empty();
                })
            .orElseThrow(() -> missing(exact));
    if (named.pom() == null
        && requireNonNull(named.jar()).location() instanceof ArchiveLocation.Remote) {
      noteThatItHasNo(new SubArtifact(asked, "", "pom"));
    }
    found.put(Repository.pathOf(pom), Optional.ofNullable(named.pom()).map(Archive::file));
    return named;
  }

  private ArchiveLocation locate(Repository repository, Artifact asked, Artifact exact) {
    ArchiveLocation own = repository.locate(Repository.pathOf(exact));
    ArchiveLocation inSeries =
        repository.locate(Repository.pathOf(exact), Repository.pathOf(asked));
    URI series = inSeries.recordedAs().orElseThrow();
    String[] around = Secrets.redactUrls(series.toString()).split("SNAPSHOT(?=\\.\\w+$)", -1);
    try {
      if (!own.equals(inSeries)) {
        cache.inherit(
            series,
            own.recordedAs().orElseThrow(),
            url ->
                around.length == 2
                    && url.matches(Pattern.quote(around[0]) + BUILD + Pattern.quote(around[1])));
      }
      return inSeries;
    } catch (IOException readOnlyOrFull) {
      return own;
    }
  }

  /** An earlier jar runs with the POM that it started with, unless that has not changed since. */
  private Archive pomOf(
      Archives archives, @Nullable Archive jar, ArchiveLocation location, ReleaseChoice choice) {
    boolean hasStarted =
        jar != null && jar.history().find(jar.sha256()).filter(Release::started).isPresent();
    if (jar != null
        && hasStarted
        && (jar.selection().fallbackReason() != null
            || choice.rule() == ReleaseChoice.Rule.LAST_GOOD)) {
      try {
        return archives.obtainFile(
            location,
            new ReleaseChoice(ReleaseChoice.Rule.LAST_GOOD, choice.avoided(), choice.reason()));
      } catch (FetchException unchanged) {
        // The present one is taken below.
      }
    }
    return archives.obtainFile(location, published);
  }

  /** A dependency's jar or POM, a parent POM, or an imported one. Empty if no repository has it. */
  Optional<Path> dependency(Artifact artifact) {
    boolean isFirstLook = !found.containsKey(Repository.pathOf(artifact));
    Optional<Path> file =
        found.computeIfAbsent(
            Repository.pathOf(artifact),
            path ->
                search(
                    artifact,
                    repository ->
                        checked.isKept(repository, path) || isCached(repository.locate(path)),
                    repository ->
                        verifyDependencies
                            ? verified(repository, path)
                            : checked.get(
                                repository, path, artifact.getVersion().endsWith("SNAPSHOT"))));
    if (isFirstLook && file.isEmpty() && artifact.getExtension().equals("pom")) {
      noteThatItHasNo(artifact);
    }
    return file;
  }

  /** Offline, a POM that is not in the cache may just as well have failed to arrive. */
  private void noteThatItHasNo(Artifact pom) {
    String path = Repository.pathOf(pom);
    if (!connections.isOffline()) {
      try {
        kept.markAbsent(path);
      } catch (IOException e) {
        throw cache.cannotStore(pom, e);
      }
    } else if (!kept.isAbsent(path)
        && !connections.repositories().stream().allMatch(Repository::isFolder)) {
      throw missing(pom);
    }
  }

  private Optional<Path> verified(Repository repository, String path) throws IOException {
    ArchiveLocation location = repository.locate(path);
    Optional<Archive> archive =
        ifPresent(
            location, () -> connections.archivesOf(repository).obtainFile(location, published));
    if (archive.isPresent()) {
      checked.requireChecksum(repository, path, archive.get().file());
    }
    return archive.map(Archive::file);
  }

  private Optional<Archive> ifPresent(ArchiveLocation location, Supplier<Archive> obtain) {
    if (location instanceof ArchiveLocation.Local local
        ? !Files.exists(local.file())
        : connections.isOffline() && !isCached(location)) {
      return Optional.empty();
    }
    try {
      held.add(obtain.get());
      return Optional.of(held.get(held.size() - 1));
    } catch (FetchException e) {
      if (e.getCause() instanceof TransferException cause
          && ChecksummedFiles.showsAbsence(cause, location.toString())
          && !isCached(location)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** A refusal ends the search: no later repository gets a second chance at the same name. */
  private <T> Optional<T> search(
      Artifact artifact, Predicate<Repository> servedItBefore, Attempt<T> attempt) {
    // That one is asked first, so that no other can delay or replace it.
    List<Repository> order =
        connections.repositories().stream()
            .filter(repository -> repository.serves(artifact.getBaseVersion()))
            .sorted(Comparator.comparing(repository -> !servedItBefore.test(repository)))
            .toList();
    FetchException failure = null;
    for (Repository repository : order) {
      try {
        Optional<T> result = attempt.in(repository);
        if (result.isPresent()) {
          return result;
        }
      } catch (FetchException e) {
        failure = failure == null ? e : failure;
      } catch (IOException e) {
        throw cache.cannotStore(artifact, e);
      }
    }
    if (failure != null) {
      throw failure;
    }
    return Optional.empty();
  }

  FetchException missing(Artifact artifact) {
    return new FetchException(
        "Cannot fetch "
            + artifact
            + ": "
            + (connections.isOffline()
                ? "the cache "
                    + cache.root()
                    + " holds no intact copy, and "
                    + connections.whyOffline()
                    + ".\nRun 'telestion fetch' while there is a network."
                : "it is not in "
                    + connections.repositories().stream()
                        .map(
                            repository ->
                                repository
                                    + (repository.serves(artifact.getBaseVersion())
                                        ? ""
                                        : artifact.isSnapshot()
                                            ? ", which has no snapshots"
                                            : ", which has no releases"))
                        .collect(Collectors.joining(" or "))
                    + ".\nCheck the coordinates, or name its repository with --repository."));
  }

  private boolean isCached(ArchiveLocation location) {
    return location instanceof ArchiveLocation.Remote remote
        && cache.entry(remote.series()).current().isPresent();
  }

  /** A cache from before there were such marks holds only what has arrived whole. */
  private void markWhatIsCached(ArchiveLocation jar) throws IOException {
    if (jar instanceof ArchiveLocation.Remote remote
        && !connections.isOffline()
        && kept.lastComplete(remote.series()).isEmpty()) {
      var current = cache.entry(remote.series()).current();
      if (current.isPresent()) {
        kept.markComplete(remote.series(), current.get().sha256());
      }
    }
  }
}
