package dev.telestion.runtimes.maven;

import dev.telestion.archives.Archives;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.collection.DependencyCollectionContext;
import org.eclipse.aether.collection.DependencySelector;
import org.eclipse.aether.graph.Dependency;

/**
 * The dependencies that a service needs at run time and does not get from the launcher.
 *
 * @param bringsVertx whether the service runs on its own Vert.x, and so gets next to nothing
 * @param sawVertx5 is set when one belongs to Vert.x 5
 */
record RuntimeDependencySelector(boolean bringsVertx, AtomicBoolean sawVertx5)
    implements DependencySelector {
  /** A service sees the launcher's classes of these groups, whichever version it brings. */
  private static final Pattern SHARED =
      Pattern.compile(
          "io\\.vertx|io\\.netty|org\\.slf4j|com\\.fasterxml\\.jackson\\..*|dev\\.telestion");

  private static final Pattern ALWAYS_SHARED = Pattern.compile("org\\.slf4j|dev\\.telestion");

  @Override
  public boolean selectDependency(Dependency dependency) {
    Artifact artifact = dependency.getArtifact();
    if (dependency.isOptional()
        || !List.of("", "compile", "runtime").contains(dependency.getScope())) {
      return false;
    } else if (artifact.getGroupId().equals("io.vertx")
        && artifact.getVersion().matches("[\\[(]?5[.,].*")) {
      sawVertx5.set(true);
    }
    return !isSupplied(artifact);
  }

  @Override
  public DependencySelector deriveChildSelector(DependencyCollectionContext context) {
    return this;
  }

  private boolean isSupplied(Artifact artifact) {
    return (bringsVertx ? ALWAYS_SHARED : SHARED).matcher(artifact.getGroupId()).matches()
        && artifact.getClassifier().isEmpty()
        && Archives.class
                .getClassLoader()
                .getResource(
                    "META-INF/maven/"
                        + artifact.getGroupId()
                        + "/"
                        + artifact.getArtifactId()
                        + "/pom.properties")
            != null;
  }
}
