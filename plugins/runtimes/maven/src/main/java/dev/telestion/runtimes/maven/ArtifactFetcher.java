package dev.telestion.runtimes.maven;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.Archives;
import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.releases.Release;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.Failures;
import dev.telestion.common.FetchException;
import dev.telestion.common.Folders;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.spi.MavenRuntime;
import io.vertx.ext.httpservicefactory.ValidationPolicy;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.maven.settings.Settings;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.util.artifact.ArtifactIdUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fetches a Maven artifact under the trust rules, and then what it depends on. */
public final class ArtifactFetcher implements MavenRuntime {
  private static final Logger LOG = LoggerFactory.getLogger(ArtifactFetcher.class);
  private static final long ROOM_FOR_DEPENDENCIES = 1 << 20;

  private static final int MOST_RELOCATIONS = 5;

  @Override
  public Archive fetch(
      Identifier.MavenArtifact named, Settings settings, Archives source, ReleaseChoice choice) {
    Artifact artifact =
        new DefaultArtifact(named.group(), named.artifact(), "jar", named.version());
    return new Fetch(settings, source, choice, MOST_RELOCATIONS).of(artifact);
  }

  private record Fetch(
      Settings settings, Archives source, ReleaseChoice choice, int relocationsLeft) {
    Archive of(Artifact asked) {
      Cache cache = new Cache(source.settings().cacheDir());
      List<Archive> held = new ArrayList<>();
      Workspace workspace = null;
      Archive result = null;
      try (Connections connections = new Connections(source, settings, choice.rule())) {
        workspace = Workspace.anywhere(cache, null, ROOM_FOR_DEPENDENCIES);
        result = resolve(asked, connections, cache, workspace, held);
        return result;
      } catch (IOException e) {
        throw cache.cannotStore(asked, e);
      } catch (UncheckedIOException e) {
        throw cache.cannotStore(asked, requireNonNull(e.getCause()));
      } finally {
        if (!(result instanceof ResolvedArtifact own && own.workspace().equals(workspace))) {
          held.forEach(Archive::close);
          Optional.ofNullable(workspace).ifPresent(Workspace::close);
        }
      }
    }

    private Archive resolve(
        Artifact asked,
        Connections connections,
        Cache cache,
        Workspace workspace,
        List<Archive> held)
        throws IOException {
      MavenFileCache kept = new MavenFileCache(cache);
      ChecksummedFiles checked = new ChecksummedFiles(connections, kept, workspace.folder());
      ArtifactFiles files =
          new ArtifactFiles(
              connections, cache, checked, settings.verifyDependencies(), choice.rule(), held);
      List<Repository> repositories = connections.repositories();
      try (Dependencies maven =
          new Dependencies(
              new MavenSystem(repositories, files, checked).get(),
              repositories,
              workspace.folder().resolve("local"))) {
        Artifact exact = maven.exact(asked);
        ArtifactFiles.Named named = files.named(asked, exact, choice);
        Archive pom = named.pom();
        if (pom != null && Coordinates.hasMoved(exact, pom)) {
          Artifact target = maven.relocationOf(exact);
          if (!ArtifactIdUtils.equalsBaseId(target, exact) && relocationsLeft > 0) {
            LOG.warn("{} has moved to {}, which is used in its place.", asked, target);
            Archive moved =
                new Fetch(settings, source, choice, relocationsLeft - 1)
                    .of(
                        new DefaultArtifact(
                            target.getGroupId(),
                            target.getArtifactId(),
                            "jar",
                            target.getBaseVersion()));
            checked.keepChanged();
            return moved;
          }
        }
        Archive jar = Optional.ofNullable(named.jar()).orElseThrow(() -> files.missing(exact));
        URI series = jar.location().recordedAs().orElseThrow();
        boolean isNew =
            jar.history().find(jar.sha256()).filter(Release::started).isEmpty()
                && kept.lastComplete(series).filter(last -> !last.equals(jar.sha256())).isPresent();
        if (isNew
            && connections.isOffline()
            && choice.avoided().isEmpty()
            && jar.location() instanceof ArchiveLocation.Remote
            && jar.selection().hasEarlier()) {
          return new Fetch(
                  settings,
                  source,
                  ReleaseChoice.otherThan(
                      Set.of(jar.sha256()),
                      "The newer version " + jar.describeVersion() + " has arrived only in part."),
                  relocationsLeft)
              .of(asked);
        } else if (isNew && pom != null && pom.selection().hostProblem() != null) {
          throw new FetchException(requireNonNull(pom.selection().hostProblem()));
        }

        // An earlier version of LATEST has other coordinates, which were checked when it came.
        if (exact.getBaseVersion().equals(asked.getBaseVersion())
            || isNew
            || kept.lastComplete(series).isEmpty()) {
          if (pom != null) {
            Coordinates.requireOfPom(exact, pom, maven);
          }
          Coordinates.requireOfJar(exact, jar, pom != null);
        }
        List<Path> dependencies =
            byContent(maven.of(exact, connections.isOffline()), workspace.folder());
        if (!dependencies.isEmpty()
            && !settings.verifyDependencies()
            && source.settings().trust().effectivePolicy() == ValidationPolicy.MANDATORY) {
          LOG.warn(
              "The dependencies of {} run as if unsigned: only the repository's checksums vouch for them. --verify-dependencies demands their signatures too.",
              exact);
        }
        if (!connections.isOffline() && jar.selection().fallbackReason() == null) {
          noteComplete(checked, kept, series, jar);
        }
        return new ResolvedArtifact(jar, pom, dependencies, held, workspace);
      }
    }

    private static void noteComplete(
        ChecksummedFiles checked, MavenFileCache kept, URI series, Archive jar) {
      try {
        checked.keepChanged();
        kept.markComplete(series, jar.sha256());
      } catch (IOException e) {
        LOG.warn(
            "Cannot note in the cache that {} is complete: {}.",
            jar.location(),
            Failures.reason(e));
      }
    }
  }

  /** Names each jar by its digest, from which a reload can tell that a dependency has changed. */
  private static List<Path> byContent(List<Path> jars, Path folder) throws IOException {
    Set<Path> named = new LinkedHashSet<>();
    for (Path jar : jars) {
      Path name =
          folder.resolve(HashedFile.read(jar).sha256().substring(0, 16) + "-" + jar.getFileName());
      if (named.add(name)) {
        Folders.link(jar, name);
      }
    }
    return List.copyOf(named);
  }
}
