package dev.telestion.resolver.plan;

import dev.telestion.common.Failures;
import dev.telestion.common.StartException;
import dev.telestion.resolver.loading.ClassLoaders;
import dev.telestion.resolver.loading.OwnVertxLoader;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ProcessSetting;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.spi.LoadedSource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes the workloads that are verticles. Their loaders stay open until it is closed. */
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

  Workload workload(ServiceNode service, ServiceNode.Leaf leaf, ServiceOptions deployment) {
    ServiceOptions options = service.chain.options(deployment);
    if (options.usesVirtualThreads() && Runtime.version().feature() < 21) {
      throw new StartException(
          "The threadingModel VIRTUAL_THREAD needs Java 21 or later, and this is Java %d. Set JAVA_HOME to a newer one, or use WORKER."
              .formatted(Runtime.version().feature()));
    }
    ClassPaths.Versioned base = classPaths.of(service, leaf);
    Workload.InProcess verticle;
    if (leaf.main() instanceof Identifier.JavaClass main) {
      verticle =
          new Workload.InProcess(
              main.name() + " " + base.version(),
              options,
              loaders,
              base.classPath(),
              new VerticleClass(main.name()));
    } else {
      SourceLoader.Loaded loaded = sources.of(leaf, base.classPath());
      Workload.Constructor constructor =
          loaded.program() instanceof LoadedSource.Compiled compiled
              ? new VerticleClass(compiled.mainClass())
              : new Workload.ScriptConstructor(
                  loaded.sources().main(),
                  loaded.sources().archive(),
                  (LoadedSource.Script) loaded.program());
      verticle =
          new Workload.InProcess(
              leaf.main() + " " + loaded.version() + base.version(),
              options,
              loaders,
              loaded.classPath(),
              constructor);
    }
    OwnVertx vertx =
        verticle.constructor() instanceof VerticleClass main
            ? check(main, verticle, service, leaf)
            : null;
    ProcessSetting process = service.chain.process().filter(ProcessSetting::own).orElse(null);
    return process == null && vertx == null
        ? verticle
        : new Workload.OwnProcess(
            verticle, process == null ? List.of() : process.javaOptions(), vertx);
  }

  /** Returns the Vert.x that it runs on, or null for the launcher's. */
  private @Nullable OwnVertx check(
      VerticleClass main, Workload.InProcess verticle, ServiceNode service, ServiceNode.Leaf leaf) {
    ClassLoaders.Lease lease = loaders.acquire(verticle.classPath());
    leases.add(lease);
    Long wanted = service.chain.vertx().orElse(null);
    OwnVertx vertx =
        verticle.isBundled()
            ? null
            : VertxChoice.of(main.name(), verticle.classPath(), lease.loader(), wanted);
    if (vertx == null) {
      main.check(lease.loader(), whereToLook(leaf), service.chain);
    } else {
      try (OwnVertxLoader loader = new OwnVertxLoader(vertx.entries())) {
        main.check(loader, whereToLook(leaf), service.chain);
      } catch (IOException e) {
        throw new StartException("Cannot read " + main.name() + ": " + Failures.reason(e) + ".", e);
      }
    }
    return vertx;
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
