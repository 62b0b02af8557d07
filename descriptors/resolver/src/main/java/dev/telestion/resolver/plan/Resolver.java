package dev.telestion.resolver.plan;

import dev.telestion.archives.ArchiveSource;
import dev.telestion.common.UserFacingException;
import dev.telestion.config.Configuration;
import dev.telestion.resolver.loading.ClassLoaders;
import dev.telestion.resolver.loading.ClassPath;
import dev.telestion.resolver.loading.ServiceClassLoader;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.model.Descriptor;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.spi.Runtimes;
import java.net.URI;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The one way from an identifier to a plan. Each resolution reads the files and the trust anew.
 * Safe for use by several threads. It blocks, and throws {@link ResolutionException}.
 */
public final class Resolver {
  private final List<String> servicePathEntries;
  private final Map<String, String> environment;
  private final Function<Collection<URI>, ArchiveSource> archives;
  private final Runtimes runtimes;
  private final ClassLoaders loaders = new ClassLoaders();
  private final NestedSources nested = new NestedSources();
  private volatile List<URI> namedByOperator = List.of();
  private volatile Consumer<Map<Path, String>> filesRead = stamps -> {};

  /**
   * Does no work yet.
   *
   * @param environment what child processes inherit
   * @param archives makes a source, given the URLs that the request and local descriptors name
   */
  public Resolver(
      List<String> servicePathEntries,
      Map<String, String> environment,
      Function<Collection<URI>, ArchiveSource> archives,
      Runtimes runtimes) {
    this.servicePathEntries = servicePathEntries;
    this.environment = environment;
    this.archives = archives;
    this.runtimes = runtimes;
  }

  /** The listener learns the files behind each resolution, even one that fails or is nested. */
  public void onFilesRead(Consumer<Map<Path, String>> listener) {
    filesRead = listener;
  }

  /** Resolves what the operator asks for. */
  public Plan resolve(ResolveRequest request, VersionPolicy policy) {
    return resolve(request, policy, null, urls -> namedByOperator = urls);
  }

  /** Resolves what a service deploys. Its URLs do not count as named by the operator. */
  public Plan resolveFor(ClassLoader caller, ResolveRequest request, VersionPolicy policy) {
    return resolve(request, policy, ServiceClassLoader.classPathOf(caller), urls -> {});
  }

  private Plan resolve(
      ResolveRequest request,
      VersionPolicy policy,
      @Nullable ClassPath caller,
      Consumer<List<URI>> onUrlsNamed) {
    ServicePath servicePath = new ServicePath(servicePathEntries);
    ProblemCollector problems = new ProblemCollector(request.purpose());
    InputFiles inputs = new InputFiles(filesRead);
    request.files().forEach(inputs::add);
    ArchiveDownloads downloads =
        new ArchiveDownloads(() -> archives.apply(namedByOperator), runtimes, policy);
    try {
      ServiceTreeBuilder tree =
          new ServiceTreeBuilder(request, servicePath, downloads, inputs, problems, policy);
      ServiceNode root = tree.begin(LookupScope.of(caller));
      onUrlsNamed.accept(tree.urlsAhead());
      tree.finish();
      Configuration station = stationConfig(request, root, problems);
      String name =
          Objects.requireNonNullElse(station.text(StationKeys.SERVICE_NAME), root.identifier);
      ClassPaths classPaths =
          new ClassPaths(servicePath, inputs, problems, root.services(), caller);
      try (VerticleWorkloads verticles =
          new VerticleWorkloads(
              servicePath,
              classPaths,
              loaders,
              new SourceLoader(servicePath, runtimes, nested, inputs))) {
        ProgramWorkloads programs = new ProgramWorkloads(servicePath, environment, inputs);
        List<Member> members =
            new MemberAssembler(request, verticles, programs, problems)
                .members(root, station, name);
        if (!problems.isEmpty()) {
          throw problems.toException();
        }
        List<SharedArchive> held = downloads.obtained();
        Set<String> expandedKeys = new HashSet<>();
        for (ServiceNode node : root.all()) {
          expandedKeys.addAll(node.expandedKeys);
        }
        return new Plan(
            name,
            root.leaf == null,
            station.usedBy(expandedKeys),
            members,
            root.plot(),
            held,
            downloads.hostProblems(),
            inputs.toMap(),
            problems.warnings(),
            hold(classPaths.root(), held));
      }
    } catch (RuntimeException e) {
      downloads.obtained().forEach(SharedArchive::release);
      throw e;
    } finally {
      inputs.report(inputs.toMap());
    }
  }

  private static Configuration stationConfig(
      ResolveRequest request, ServiceNode root, ProblemCollector problems) {
    try {
      // Any other template may use a key that only the members have.
      return ConfigLayers.common(request, root)
          .configuration(
              (key, problem) -> {
                if (StationKeys.ALL.contains(key)) {
                  problems.addIfConfigIsJudged(problem, root.chain);
                }
              });
    } catch (UserFacingException e) {
      problems.add(e, root.chain);
      throw problems.toException();
    }
  }

  // The plan keeps the service path's loader open: if a jar there is replaced, a rollback needs the
  // old one.

  private Runnable hold(ClassPath servicePath, List<SharedArchive> held) {
    ClassLoaders.Lease lease = loaders.acquire(servicePath);
    AtomicBoolean released = new AtomicBoolean();
    return () -> {
      if (released.compareAndSet(false, true)) {
        lease.close();
        held.forEach(SharedArchive::release);
      }
    };
  }

  /** A source under the trust that holds now. */
  public ArchiveSource archives() {
    return archives.apply(namedByOperator);
  }

  /** For a verticle that has been resolved elsewhere, and whose deployments share its loaders. */
  public ClassLoaders loaders() {
    return loaders;
  }

  /** The descriptors on the way to a service, outermost first. It opens no archive. */
  public List<Descriptor> describe(Identifier identifier) {
    ProblemCollector problems = new ProblemCollector(ResolveRequest.Purpose.RESOLVE);
    ArchiveDownloads downloads =
        new ArchiveDownloads(() -> archives.apply(List.of()), runtimes, VersionPolicy.PUBLISHED);
    ServiceNode root =
        new ServiceTreeBuilder(
                new ResolveRequest(
                    identifier,
                    List.of(),
                    List.of(),
                    List.of(),
                    ServiceOptions.NONE,
                    Supervision.UNSET,
                    List.of(),
                    ResolveRequest.Purpose.RESOLVE),
                new ServicePath(servicePathEntries),
                downloads,
                new InputFiles(filesRead),
                problems,
                VersionPolicy.PUBLISHED)
            .begin(LookupScope.OPERATOR);
    if (!problems.isEmpty()) {
      throw problems.toException();
    }
    return root.chain.steps().stream().map(DescriptorChain.Step::descriptor).toList();
  }
}
