package dev.telestion.resolver.plan;

import dev.telestion.common.StartException;
import dev.telestion.resolver.loading.ClassLoaders;
import dev.telestion.resolver.loading.ClassPath;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.spi.LoadedSource;
import java.util.ArrayList;
import java.util.List;

/** Makes the workloads that run inside the launcher. Their loaders stay open until it is closed. */
final class VerticleWorkloads implements AutoCloseable {
  private final ServicePath servicePath;
  private final ClassPaths classPaths;
  private final ClassLoaders loaders;

  private final SourceLoader sources;
  private final List<ClassLoaders.Lease> leases = new ArrayList<>();

  VerticleWorkloads(
      ServicePath servicePath, ClassPaths classPaths, ClassLoaders loaders, SourceLoader sources) {
    this.servicePath = servicePath;
    this.classPaths = classPaths;
    this.loaders = loaders;
    this.sources = sources;
  }

  Workload.InProcess workload(
      ServiceNode service, ServiceNode.Leaf leaf, ServiceOptions deployment) {
    ServiceOptions options = service.chain.options(deployment);
    if (options.usesVirtualThreads() && Runtime.version().feature() < 21) {
      throw new StartException(
          "The threadingModel VIRTUAL_THREAD needs Java 21 or later, and this is Java %d. Set JAVA_HOME to a newer one, or use WORKER."
              .formatted(Runtime.version().feature()));
    }
    ClassPaths.Versioned base = classPaths.of(service, leaf);
    if (leaf.main() instanceof Identifier.JavaClass main) {
      return new Workload.InProcess(
          main.name() + " " + base.version(),
          options,
          loaders,
          base.classPath(),
          checked(main.name(), base.classPath(), service, leaf));
    }
    SourceLoader.Loaded loaded = sources.of(leaf, base.classPath());
    Workload.Constructor constructor =
        loaded.program() instanceof LoadedSource.Compiled compiled
            ? checked(compiled.mainClass(), loaded.classPath(), service, leaf)
            : new Workload.ScriptConstructor(
                loaded.sources().main(),
                loaded.sources().archive(),
                (LoadedSource.Script) loaded.program());
    return new Workload.InProcess(
        leaf.main() + " " + loaded.version() + base.version(),
        options,
        loaders,
        loaded.classPath(),
        constructor);
  }

  private VerticleClass checked(
      String name, ClassPath classPath, ServiceNode service, ServiceNode.Leaf leaf) {
    ClassLoaders.Lease lease = loaders.acquire(classPath);
    leases.add(lease);
    VerticleClass verticle = new VerticleClass(name);
    verticle.check(lease.loader(), whereToLook(leaf), service.chain);
    return verticle;
  }

  private String whereToLook(ServiceNode.Leaf leaf) {
    return leaf.scope().archive() != null
        ? "in "
            + leaf.scope().archive().get().location()
            + ". Classes belong at its root, jars in its lib/."
        : "on the service path ("
            + servicePath
            + "). Put its jar in plugins/, or name it with --service-path.";
  }

  @Override
  public void close() {
    leases.forEach(ClassLoaders.Lease::close);
  }
}
