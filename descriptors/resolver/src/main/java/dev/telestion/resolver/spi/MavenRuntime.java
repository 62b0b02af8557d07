package dev.telestion.resolver.spi;

import dev.telestion.archives.Archive;
import dev.telestion.archives.Archives;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.resolver.model.Identifier;
import java.util.List;
import java.util.Map;

/** The service that {@code lib/runtimes/maven} provides. */
public interface MavenRuntime {
  /**
   * What the operator has said about Maven.
   *
   * @param repositories each a URL or folder, perhaps after {@code ID::}; none for Maven Central
   */
  record Settings(
      List<String> repositories, boolean verifyDependencies, Map<String, String> environment) {}

  /** The artifact, with its dependencies on its class path. The caller closes it. */
  Archive fetch(
      Identifier.MavenArtifact artifact,
      Settings settings,
      Archives archives,
      ReleaseChoice choice);
}
