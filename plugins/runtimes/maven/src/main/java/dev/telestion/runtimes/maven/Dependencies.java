package dev.telestion.runtimes.maven;

import dev.telestion.common.BadInputException;
import dev.telestion.common.FetchException;
import dev.telestion.common.UserFacingException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.apache.maven.model.Model;
import org.apache.maven.model.building.ModelBuildingException;
import org.apache.maven.model.building.ModelProblem;
import org.apache.maven.repository.internal.ArtifactDescriptorReaderDelegate;
import org.apache.maven.repository.internal.MavenRepositorySystemUtils;
import org.eclipse.aether.AbstractRepositoryListener;
import org.eclipse.aether.DefaultRepositoryCache;
import org.eclipse.aether.DefaultRepositorySystemSession;
import org.eclipse.aether.RepositoryEvent;
import org.eclipse.aether.RepositoryException;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.graph.DependencyNode;
import org.eclipse.aether.repository.LocalRepository;
import org.eclipse.aether.repository.RemoteRepository;
import org.eclipse.aether.resolution.ArtifactDescriptorRequest;
import org.eclipse.aether.resolution.ArtifactDescriptorResult;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.VersionRequest;
import org.eclipse.aether.util.graph.selector.AndDependencySelector;
import org.eclipse.aether.util.graph.selector.ExclusionDependencySelector;
import org.eclipse.aether.util.graph.visitor.PreorderNodeListGenerator;
import org.eclipse.aether.util.repository.SimpleArtifactDescriptorPolicy;
import org.slf4j.LoggerFactory;

/** Works out an artifact's class path by Maven's rules. */
final class Dependencies implements AutoCloseable {
  private static final String COORDINATES = "coordinates";

  private final Set<String> withoutPom = new TreeSet<>();
  private final RepositorySystem system;
  private final DefaultRepositorySystemSession session = MavenRepositorySystemUtils.newSession();
  private final List<RemoteRepository> repositories;

  /** Maven wants a local repository, for which the empty scratch folder stands. */
  Dependencies(RepositorySystem system, List<Repository> repositories, Path scratch) {
    this.system = system;
    this.repositories = repositories.stream().map(Repository::forMaven).toList();
    session.setSystemProperties(System.getProperties());
    session.setCache(new DefaultRepositoryCache());
    session.setLocalRepositoryManager(
        system.newLocalRepositoryManager(session, new LocalRepository(scratch.toFile())));
    session.setIgnoreArtifactDescriptorRepositories(true);
    session.setArtifactDescriptorPolicy(
        new SimpleArtifactDescriptorPolicy(/* ignoreMissing= */ true, /* ignoreInvalid= */ false));
    session.setRepositoryListener(
        new AbstractRepositoryListener() {
          @Override
          public void artifactDescriptorMissing(RepositoryEvent event) {
            withoutPom.add(event.getArtifact().toString());
          }
        });
    session.setConfigProperty(
        ArtifactDescriptorReaderDelegate.class.getName(),
        new ArtifactDescriptorReaderDelegate() {
          @Override
          public void populateResult(
              RepositorySystemSession session, ArtifactDescriptorResult result, Model model) {
            super.populateResult(session, result, model);
            result.setProperties(
                Map.of(
                    COORDINATES,
                    model.getGroupId() + ":" + model.getArtifactId() + ":" + model.getVersion()));
          }
        });
  }

  /** For a snapshot, its latest build. */
  Artifact exact(Artifact artifact) {
    try {
      return artifact.setVersion(
          system
              .resolveVersion(session, new VersionRequest(artifact, repositories, null))
              .getVersion());
    } catch (RepositoryException e) {
      throw explain(artifact, e);
    }
  }

  /** What its POM calls it, with all properties replaced, inherited ones too. */
  String coordinatesOf(Artifact artifact) {
    return String.valueOf(describe(artifact).getProperties().get(COORDINATES));
  }

  /** Where its POM says that it has moved to. */
  Artifact relocationOf(Artifact artifact) {
    return describe(artifact).getArtifact();
  }

  private ArtifactDescriptorResult describe(Artifact artifact) {
    try {
      return system.readArtifactDescriptor(
          session, new ArtifactDescriptorRequest(artifact, repositories, null));
    } catch (RepositoryException e) {
      throw explain(artifact, e);
    }
  }

  /** The jars, in the order of Maven's class path. */
  List<Path> of(Artifact artifact, boolean offline) {
    AtomicBoolean needsVertx5 = new AtomicBoolean();
    List<Path> jars =
        selected(artifact, new RuntimeDependencySelector(/* bringsVertx= */ false, needsVertx5));
    try {
      jars =
          needsVertx5.get()
              ? selected(
                  artifact, new RuntimeDependencySelector(/* bringsVertx= */ true, needsVertx5))
              : jars;
    } catch (FetchException e) {
      // An earlier release of the launcher has cached it without its Vert.x, and run it so.
      if (!offline) {
        throw e;
      }
    }
    withoutPom.forEach(
        name ->
            LoggerFactory.getLogger(Dependencies.class)
                .warn("{} has no POM, so it is taken to have no dependencies.", name));
    return jars;
  }

  private List<Path> selected(Artifact artifact, RuntimeDependencySelector selector) {
    session.setDependencySelector(
        new AndDependencySelector(selector, new ExclusionDependencySelector()));
    try {
      DependencyNode root =
          system
              .collectDependencies(
                  session, new CollectRequest(new Dependency(artifact, "compile"), repositories))
              .getRoot();
      PreorderNodeListGenerator graph = new PreorderNodeListGenerator();
      root.accept(graph);
      List<Path> jars = new ArrayList<>();
      for (DependencyNode node : graph.getNodes().subList(1, graph.getNodes().size())) {
        if (node.getArtifact().getExtension().equals("jar")
            && selector.selectDependency(node.getDependency())) {
          jars.add(
              system
                  .resolveArtifact(
                      session, new ArtifactRequest(node.getArtifact(), repositories, null))
                  .getArtifact()
                  .getFile()
                  .toPath());
        }
      }
      return jars;
    } catch (RepositoryException e) {
      throw explain(artifact, e);
    }
  }

  private static UserFacingException explain(Artifact artifact, RepositoryException failure) {
    Throwable innermost = failure;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof UserFacingException ours) {
        return ours;
      } else if (cause instanceof ModelBuildingException model) {
        String problems =
            model.getProblems().stream()
                .filter(problem -> problem.getSeverity() != ModelProblem.Severity.WARNING)
                .map(ModelProblem::getMessage)
                .collect(Collectors.joining("\n"));
        return new BadInputException(
            "A POM that " + artifact + " needs is not valid: " + problems + "\nTell its publisher.",
            failure);
      }
      innermost = cause;
    }
    return new FetchException(
        "Cannot resolve the dependencies of "
            + artifact
            + ": "
            + innermost.getMessage()
            + "\nCheck its POM and --repository.",
        failure);
  }

  @Override
  public void close() {
    system.shutdown();
  }
}
