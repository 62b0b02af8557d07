package dev.telestion.runtimes.maven;

import dev.telestion.archives.Archives;
import java.util.List;
import java.util.regex.Pattern;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.collection.DependencyCollectionContext;
import org.eclipse.aether.collection.DependencySelector;
import org.eclipse.aether.graph.Dependency;

/** The dependencies that a service needs at run time and does not get from the launcher. */
record RuntimeDependencySelector() implements DependencySelector {
  /** A service sees the launcher's classes of these groups, whichever version it brings. */
  private static final Pattern SHARED =
      Pattern.compile(
          "io\\.vertx|io\\.netty|org\\.slf4j|com\\.fasterxml\\.jackson\\..*|dev\\.telestion");

  @Override
  public boolean selectDependency(Dependency dependency) {
    return !dependency.isOptional()
        && List.of("", "compile", "runtime").contains(dependency.getScope())
        && !isSupplied(dependency.getArtifact());
  }

  @Override
  public DependencySelector deriveChildSelector(DependencyCollectionContext context) {
    return this;
  }

  private static boolean isSupplied(Artifact artifact) {
    return SHARED.matcher(artifact.getGroupId()).matches()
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
