package dev.telestion.runtimes.maven;

import dev.telestion.archives.ArchiveLocation;
import dev.telestion.common.BadInputException;
import dev.telestion.common.RefusedException;
import dev.telestion.common.http.Origin;
import dev.telestion.config.Secrets;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.maven.artifact.ArtifactUtils;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.repository.RemoteRepository;

/**
 * A Maven repository on a host or in a folder.
 *
 * @param id the name of its server in {@code settings.xml}
 * @param url http, https or file, and ending with a slash
 */
record Repository(String id, URI url, boolean hasReleases, boolean hasSnapshots) {
  Repository(String id, URI url) {
    this(id, url, true, true);
  }

  boolean serves(String version) {
    return ArtifactUtils.isSnapshot(version) ? hasSnapshots : hasReleases;
  }

  /** The text is a URL or a folder. */
  static Repository of(String id, String text) {
    try {
      URI url =
          text.matches("(?i)(https?|file):.*")
              ? new URI(text.strip().replace(" ", "%20"))
              : text.contains("://") ? null : Path.of(text).toAbsolutePath().toUri();
      if (url != null && url.getRawQuery() == null && url.getRawFragment() == null) {
        Repository repository =
            new Repository(id, URI.create(url.toString().replaceFirst("/*$", "/")));
        Object unused = repository.isFolder() ? Path.of(url) : Origin.of(url);
        return repository;
      }
    } catch (URISyntaxException | IllegalArgumentException e) {
      // Its message would show a password in the URL.
    }
    throw new BadInputException(
        Secrets.redactUrls(text)
            + " is not a Maven repository. Give an http or https URL without a query, or a folder.");
  }

  /** Where a file of an artifact is, in every repository. */
  static String pathOf(Artifact artifact) {
    String classifier = artifact.getClassifier().isEmpty() ? "" : "-" + artifact.getClassifier();
    return pathOf(
        artifact.getGroupId(),
        artifact.getArtifactId(),
        artifact.getBaseVersion(),
        artifact.getArtifactId()
            + "-"
            + artifact.getVersion()
            + classifier
            + "."
            + artifact.getExtension());
  }

  /** Coordinates come from POMs, and must lead nowhere but into the repository and the cache. */
  static String pathOf(String group, String artifact, String version, String file) {
    List<String> steps = new ArrayList<>(List.of(group.split("\\.", -1)));
    steps.addAll(version.isEmpty() ? List.of(artifact, file) : List.of(artifact, version, file));
    if (!steps.stream().allMatch(step -> step.matches("[\\w+-][\\w.+~-]*"))) {
      throw new RefusedException(
          "Refused the dependency "
              + group
              + ":"
              + artifact
              + ":"
              + version
              + ": these are not valid Maven coordinates.\nTell the publisher.");
    }
    return String.join("/", steps);
  }

  boolean isFolder() {
    return "file".equalsIgnoreCase(url.getScheme());
  }

  ArchiveLocation locate(String path) {
    return locate(path, path);
  }

  /** A file that counts as a version of the one at the other path. */
  ArchiveLocation locate(String path, String series) {
    return isFolder()
        ? new ArchiveLocation.Local(
            Path.of(url).resolve(path), ArchiveLocation.Demand.NONE, Path.of(url).resolve(series))
        : new ArchiveLocation.Remote(
            url.resolve(path), ArchiveLocation.Demand.NONE, url.resolve(series));
  }

  /** Without any password, since Maven quotes it in its messages. */
  RemoteRepository forMaven() {
    return new RemoteRepository.Builder(
            id, "default", isFolder() ? url.toString() : Origin.resource(url))
        .build();
  }

  @Override
  public String toString() {
    return Secrets.redactUrls(url.toString());
  }
}
