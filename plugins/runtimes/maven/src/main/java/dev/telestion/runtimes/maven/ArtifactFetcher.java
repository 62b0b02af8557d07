package dev.telestion.runtimes.maven;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.Archive;
import dev.telestion.archives.Archives;
import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.transport.Transport;
import dev.telestion.archives.trust.HashedFile;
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
import org.slf4j.LoggerFactory;

/** Fetches a Maven artifact under the trust rules, and then what it depends on. */
public final class ArtifactFetcher implements MavenRuntime {
  private static final long ROOM_FOR_DEPENDENCIES = 1 << 20;

  @Override
  public Archive fetch(
      Identifier.MavenArtifact named, Settings settings, Archives source, ReleaseChoice choice) {
    UserSettings user = new UserSettings(settings.environment());
    List<Repository> repositories = user.repositories(settings.repositories());
    // The operator's login is for hosts that they named, which Maven Central and mirrors are not.
    List<URI> namedByOperator =
        repositories.stream()
            .filter(repository -> !repository.isFolder())
            .map(Repository::url)
            .filter(
                url ->
                    settings.repositories().stream()
                        .anyMatch(text -> (text + "/").contains(url.toString())))
            .toList();
    Archives archives =
        (choice.rule().makesRequests() ? source : source.withoutRequests())
            .forRepositories(namedByOperator, user.logins(repositories), user::proxyFor);
    Cache cache = new Cache(archives.settings().cacheDir());
    Artifact artifact =
        new DefaultArtifact(named.group(), named.artifact(), "jar", named.version());

    List<Archive> held = new ArrayList<>();
    Workspace workspace = null;
    Archive result = null;
    try (Transport transport = archives.openTransport()) {
      workspace = Workspace.anywhere(cache, null, ROOM_FOR_DEPENDENCIES);
      ChecksummedFiles checked =
          new ChecksummedFiles(
              archives.settings(), transport, new MavenFileCache(cache), workspace.folder());
      ArtifactFiles files =
          new ArtifactFiles(
              repositories, archives, cache, checked, settings.verifyDependencies(), held);
      try (Dependencies maven =
          new Dependencies(
              new MavenSystem(repositories, files, checked).get(),
              repositories,
              workspace.folder().resolve("local"))) {
        Artifact jar = maven.exact(artifact);
        ArtifactFiles.Named passed =
            files.named(
                jar,
                new DefaultArtifact(named.group(), named.artifact(), "pom", jar.getVersion()),
                choice);
        Coordinates.require(jar, passed.jar(), passed.pom());
        List<Path> dependencies = byContent(maven.of(jar), workspace.folder());
        if (!dependencies.isEmpty()
            && !settings.verifyDependencies()
            && archives.settings().trust().effectivePolicy() == ValidationPolicy.MANDATORY) {
          LoggerFactory.getLogger(ArtifactFetcher.class)
              .warn(
                  "The dependencies of {} run as if unsigned: only the repository's checksums vouch for them. --verify-dependencies demands their signatures too.",
                  jar);
        }
        result = new ResolvedArtifact(passed.jar(), passed.pom(), dependencies, held, workspace);
        return result;
      }
    } catch (IOException e) {
      throw cache.cannotStore(artifact, e);
    } catch (UncheckedIOException e) {
      throw cache.cannotStore(artifact, requireNonNull(e.getCause()));
    } finally {
      if (result == null) {
        held.forEach(Archive::close);
        Optional.ofNullable(workspace).ifPresent(Workspace::close);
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
