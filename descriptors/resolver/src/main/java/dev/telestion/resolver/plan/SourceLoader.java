package dev.telestion.resolver.plan;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.resolver.loading.ClassPath;
import dev.telestion.resolver.lookup.FileStamps;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.spi.LoadedSource;
import dev.telestion.resolver.spi.Runtimes;
import dev.telestion.resolver.spi.Sources;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The sources and scripts of one resolution. Each is loaded once. */
final class SourceLoader {
  /** A program, what its loader is made from, and a text that changes with its code. */
  record Loaded(Sources sources, LoadedSource program, ClassPath classPath, String version) {}

  private final ServicePath servicePath;
  private final Runtimes runtimes;
  private final NestedSources nested;
  private final InputFiles inputs;
  private final Map<String, Loaded> loaded = new HashMap<>();

  SourceLoader(
      ServicePath servicePath, Runtimes runtimes, NestedSources nested, InputFiles inputs) {
    this.nested = nested;
    this.servicePath = servicePath;
    this.runtimes = runtimes;
    this.inputs = inputs;
  }

  Loaded of(ServiceNode.Leaf leaf, ClassPath parent) {
    Path file = locate(leaf);
    return loaded.computeIfAbsent(file + "\n" + parent.key(), key -> load(leaf, file, parent));
  }

  private Path locate(ServiceNode.Leaf leaf) {
    String name = leaf.main().toString();
    LookupScope scope = leaf.scope();
    if (scope.archive() == null && scope.find(name, servicePath).isEmpty()) {
      inputs.add(requireNonNullElse(scope.folder(), Path.of("")).resolve(name));
    }
    Path file = scope.require(name, servicePath);
    if (scope.archive() == null) {
      // As it was found: a relative path tells a systemd unit to keep the working folder.
      inputs.add(file);
    }
    return file.toAbsolutePath().normalize();
  }

  private Loaded load(ServiceNode.Leaf leaf, Path file, ClassPath parent) {
    Path archive = archiveAround(file, leaf.scope());
    // The program outlives this resolution, and may read more while it runs.
    Map<Path, String> read = new ConcurrentHashMap<>();
    Sources sources =
        new Sources(
            file,
            archive,
            input -> {
              if (archive == null) {
                inputs.report(Map.of(input, read.computeIfAbsent(input, FileStamps::of)));
              }
            });
    sources.inputs().accept(sources.folder());
    Supplier<LoadedSource> current =
        () ->
            leaf.main() instanceof Identifier.Script
                ? runtimes.script(sources)
                : runtimes.compile(sources, parent.allEntries());
    String deployer = deployerOf(parent);
    LoadedSource program =
        deployer == null || archive != null ? current.get() : nested.load(deployer, file, current);
    read.keySet().forEach(inputs::add);

    String key = file + " " + program.fingerprint();
    LoadedSource.Compiled compiled =
        program instanceof LoadedSource.Compiled classes ? classes : null;
    ClassPath classPath =
        new ClassPath(
            key,
            compiled == null ? List.of() : List.of(compiled.jar()),
            compiled == null ? List.of() : compiled.ownClasses(),
            parent,
            parent.archive(),
            sources.folder());
    String changes = deployer == null ? nested.changesOf(key) : "";
    return new Loaded(sources, program, classPath, program.fingerprint() + changes);
  }

  private static @Nullable Path archiveAround(Path file, LookupScope scope) {
    Path top =
        scope.archive() == null
            ? null
            : scope.archive().get().unpacked().toAbsolutePath().normalize();
    return top != null && file.startsWith(top) ? top : null;
  }

  /** The key of the outermost source or script among a class path and its ancestors. */
  private static @Nullable String deployerOf(ClassPath classPath) {
    String key = null;
    for (ClassPath level = classPath; level != null; level = level.parent()) {
      key = level.sourceFolder() != null ? level.key() : key;
    }
    return key;
  }
}
