package dev.telestion.descriptors.plan;

import dev.telestion.descriptors.StartException;
import dev.telestion.descriptors.loading.ClassLoaders;
import dev.telestion.descriptors.loading.ClassPath;
import dev.telestion.descriptors.lookup.ServicePath;
import dev.telestion.descriptors.model.Identifier;
import dev.telestion.descriptors.model.ServiceOptions;
import dev.telestion.descriptors.runtime.Program;
import dev.telestion.descriptors.runtime.Runtimes;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Makes the workloads that run inside the launcher. Their loaders stay open until it is closed. */
final class Verticles implements AutoCloseable {
  private final ServicePath servicePath;
  private final ClassPaths classPaths;
  private final ClassLoaders loaders;
  private final Runtimes runtimes;
  private final Inputs inputs;
  private final Map<String, Program> programs = new HashMap<>();
  private final List<ClassLoaders.Lease> leases = new ArrayList<>();

  Verticles(
      ServicePath servicePath,
      ClassPaths classPaths,
      ClassLoaders loaders,
      Runtimes runtimes,
      Inputs inputs) {
    this.servicePath = servicePath;
    this.classPaths = classPaths;
    this.loaders = loaders;
    this.runtimes = runtimes;
    this.inputs = inputs;
  }

  Workload.InProcess workload(Node service, Node.Leaf leaf, ServiceOptions deployment) {
    ServiceOptions options = service.trail.options(deployment);
    if (options.usesVirtualThreads() && Runtime.version().feature() < 21) {
      throw new StartException(
          "The threadingModel VIRTUAL_THREAD needs Java 21 or later, and this is Java %d. Set JAVA_HOME to a newer one, or use WORKER."
              .formatted(Runtime.version().feature()));
    }
    ClassPaths.Versioned base = classPaths.of(service, leaf);
    if (leaf.main() instanceof Identifier.JavaClass main) {
      ClassLoaders.Lease lease = loaders.acquire(base.classPath());
      leases.add(lease);
      VerticleClass verticle = new VerticleClass(main.name());
      verticle.check(lease.loader(), whereToLook(leaf), service.trail);
      return new Workload.InProcess(
          main.name() + " " + base.version(), options, loaders, base.classPath(), verticle);
    }
    return fromSource(leaf, base, options);
  }

  private Workload.InProcess fromSource(
      Node.Leaf leaf, ClassPaths.Versioned base, ServiceOptions options) {
    Path file = leaf.scope().require(leaf.main().toString(), servicePath);
    ClassPath parent = base.classPath();
    boolean script = leaf.main() instanceof Identifier.Script;
    Program program =
        programs.computeIfAbsent(
            file + "\n" + parent.key(),
            key -> script ? runtimes.script(file) : runtimes.compile(file, parent.allEntries()));
    if (leaf.scope().archive() == null) {
      program.inputs().forEach(inputs::add);
    }
    String fingerprint = leaf.main() + " " + program.fingerprint();
    // A source that another source deploys must share their common classes with it.
    List<String> ownFirst = parent.sourceFolder() == null ? ClassPath.EVERY_CLASS : List.of();
    Path folder = file.toAbsolutePath().getParent();
    ClassPath classPath =
        new ClassPath(
            folder + " " + program.fingerprint(),
            program.classPath(),
            ownFirst,
            parent,
            parent.archive(),
            folder);
    return new Workload.InProcess(
        fingerprint + base.version(), options, loaders, classPath, program::instantiate);
  }

  private String whereToLook(Node.Leaf leaf) {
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
