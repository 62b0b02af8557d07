package dev.telestion.runtimes.maven;

import dev.telestion.common.FetchException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.impl.ArtifactResolver;
import org.eclipse.aether.impl.MetadataResolver;
import org.eclipse.aether.impl.OfflineController;
import org.eclipse.aether.impl.RemoteRepositoryFilterManager;
import org.eclipse.aether.impl.RemoteRepositoryManager;
import org.eclipse.aether.impl.RepositoryConnectorProvider;
import org.eclipse.aether.impl.RepositoryEventDispatcher;
import org.eclipse.aether.impl.UpdateCheckManager;
import org.eclipse.aether.impl.VersionResolver;
import org.eclipse.aether.metadata.Metadata;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;
import org.eclipse.aether.resolution.ArtifactResult;
import org.eclipse.aether.resolution.MetadataRequest;
import org.eclipse.aether.resolution.MetadataResult;
import org.eclipse.aether.resolution.VersionRequest;
import org.eclipse.aether.resolution.VersionResolutionException;
import org.eclipse.aether.spi.connector.transport.TransporterFactory;
import org.eclipse.aether.spi.io.FileProcessor;
import org.eclipse.aether.spi.resolution.ArtifactResolverPostProcessor;
import org.eclipse.aether.spi.synccontext.SyncContextFactory;
import org.eclipse.aether.supplier.RepositorySystemSupplier;
import org.eclipse.aether.transfer.ArtifactNotFoundException;
import org.eclipse.aether.transport.http.ChecksumExtractor;

/**
 * Maven Resolver without a network of its own: every file comes through the launcher, from the
 * operator's repositories and never from one that a POM names.
 */
final class MavenSystem extends RepositorySystemSupplier {
  private final List<Repository> repositories;
  private final ArtifactFiles artifacts;
  private final ChecksummedFiles checked;

  MavenSystem(List<Repository> repositories, ArtifactFiles artifacts, ChecksummedFiles checked) {
    this.repositories = repositories;
    this.artifacts = artifacts;
    this.checked = checked;
  }

  @Override
  protected Map<String, ChecksumExtractor> getChecksumExtractors() {
    return Map.of();
  }

  @Override
  protected Map<String, TransporterFactory> getTransporterFactories(
      Map<String, ChecksumExtractor> extractors) {
    return Map.of();
  }

  @Override
  protected ArtifactResolver getArtifactResolver(
      FileProcessor files,
      RepositoryEventDispatcher events,
      VersionResolver versions,
      UpdateCheckManager updates,
      RepositoryConnectorProvider connectors,
      RemoteRepositoryManager remotes,
      SyncContextFactory locks,
      OfflineController offline,
      Map<String, ArtifactResolverPostProcessor> processors,
      RemoteRepositoryFilterManager filters) {
    return new ArtifactResolver() {
      @Override
      public ArtifactResult resolveArtifact(
          RepositorySystemSession session, ArtifactRequest request)
          throws ArtifactResolutionException {
        Artifact wanted = request.getArtifact();
        try {
          Artifact exact =
              wanted.setVersion(
                  versions
                      .resolveVersion(
                          session, new VersionRequest(wanted, request.getRepositories(), null))
                      .getVersion());
          Path file = artifacts.dependency(exact).orElse(null);
          if (file == null) {
            // In this form, Maven knows that it may go on without a dependency's POM.
            FetchException missing = artifacts.missing(exact);
            throw new ArtifactResolutionException(
                List.of(new ArtifactResult(request)),
                missing.getMessage(),
                new ArtifactNotFoundException(exact, null, missing.getMessage(), missing));
          }
          return new ArtifactResult(request).setArtifact(exact.setFile(file.toFile()));
        } catch (VersionResolutionException e) {
          throw new FetchException(
              "Cannot fetch " + wanted + ": no repository lists a version of it.", e);
        }
      }

      @Override
      public List<ArtifactResult> resolveArtifacts(
          RepositorySystemSession session, Collection<? extends ArtifactRequest> requests)
          throws ArtifactResolutionException {
        List<ArtifactResult> results = new ArrayList<>();
        for (ArtifactRequest request : requests) {
          results.add(resolveArtifact(session, request));
        }
        return results;
      }
    };
  }

  @Override
  protected MetadataResolver getMetadataResolver(
      RepositoryEventDispatcher events,
      UpdateCheckManager updates,
      RepositoryConnectorProvider connectors,
      RemoteRepositoryManager remotes,
      SyncContextFactory locks,
      OfflineController offline,
      RemoteRepositoryFilterManager filters) {
    return (session, requests) -> requests.stream().map(this::versionList).toList();
  }

  /** The versions behind a range, or the latest build of a snapshot. */
  private MetadataResult versionList(MetadataRequest request) {
    MetadataResult result = new MetadataResult(request);
    Metadata wanted = request.getMetadata();
    String path =
        Repository.pathOf(
            wanted.getGroupId(), wanted.getArtifactId(), wanted.getVersion(), wanted.getType());
    for (Repository repository : repositories) {
      if (request.getRepository() != null
          && (wanted.getVersion().isEmpty() || repository.serves(wanted.getVersion()))
          && request.getRepository().getUrl().equals(repository.forMaven().getUrl())) {
        try {
          checked
              .get(repository, path, /* changing= */ true)
              .ifPresent(file -> result.setMetadata(wanted.setFile(file.toFile())));
        } catch (FetchException e) {
          // Another repository may list it.
          result.setException(e);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    }
    return result;
  }
}
