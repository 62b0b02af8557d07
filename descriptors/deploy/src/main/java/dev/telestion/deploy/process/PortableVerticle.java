package dev.telestion.deploy.process;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.Archive;
import dev.telestion.archives.BorrowedArchive;
import dev.telestion.resolver.loading.ClassLoaders;
import dev.telestion.resolver.loading.ClassPath;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.plan.VerticleClass;
import dev.telestion.resolver.plan.Workload;
import dev.telestion.resolver.spi.LoadedSource;
import dev.telestion.resolver.spi.Sources;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A resolved verticle as its own process gets it, which loads the very files that were verified.
 *
 * @param className null for a script
 */
public record PortableVerticle(
    Map<String, @Nullable Object> options,
    Loader loader,
    @Nullable String className,
    @Nullable Path script,
    @Nullable Path scriptRoot) {
  /** A {@link ClassPath}. */
  public record Loader(
      String key,
      List<Path> entries,
      List<String> ownFirst,
      @Nullable Loader parent,
      @Nullable ArchiveFiles archive,
      @Nullable Path sourceFolder) {
    static Loader of(ClassPath classPath) {
      Archive archive = classPath.archive() == null ? null : classPath.archive().get();
      return new Loader(
          classPath.key(),
          classPath.entries().stream().map(Path::toAbsolutePath).toList(),
          classPath.ownFirst(),
          classPath.parent() == null ? null : of(classPath.parent()),
          archive == null
              ? null
              : new ArchiveFiles(
                  archive.location().toString(),
                  BorrowedArchive.originOf(archive),
                  archive.sha256(),
                  archive.classPath()),
          absolute(classPath.sourceFolder()));
    }

    ClassPath classPath() {
      return new ClassPath(
          key,
          entries,
          ownFirst,
          parent == null ? null : parent.classPath(),
          archive == null ? null : archive.borrow(),
          sourceFolder);
    }
  }

  public record ArchiveFiles(String name, String origin, String sha256, List<Path> classPath) {
    SharedArchive borrow() {
      Path scratch = classPath.get(0).resolveSibling("process-" + ProcessHandle.current().pid());
      return new SharedArchive("", new BorrowedArchive(name, origin, sha256, classPath, scratch));
    }
  }

  static PortableVerticle of(Workload.InProcess workload) {
    Map<String, @Nullable Object> options = workload.options().values();
    Loader loader = Loader.of(workload.classPath());
    return workload.constructor() instanceof Workload.ScriptConstructor script
        ? new PortableVerticle(
            options, loader, null, absolute(script.file()), absolute(script.archive()))
        : new PortableVerticle(
            options, loader, ((VerticleClass) workload.constructor()).name(), null, null);
  }

  public Workload.InProcess toWorkload(
      ClassLoaders loaders, Function<Sources, LoadedSource.Script> scripts) {
    Workload.Constructor constructor =
        className != null
            ? new VerticleClass(className)
            : classes ->
                scripts
                    .apply(new Sources(requireNonNull(script), scriptRoot, input -> {}))
                    .instantiate(classes);
    return new Workload.InProcess(
        "", new ServiceOptions(options), loaders, loader.classPath(), constructor);
  }

  private static @Nullable Path absolute(@Nullable Path path) {
    return path == null ? null : path.toAbsolutePath();
  }
}
