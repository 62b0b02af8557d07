package dev.telestion.launcher.runtimes;

import dev.telestion.descriptors.archive.Archive;
import dev.telestion.descriptors.archive.ArchiveLocation;
import dev.telestion.descriptors.archive.ArchiveSource;
import dev.telestion.descriptors.archive.Archives;
import dev.telestion.descriptors.cache.Cache;
import dev.telestion.descriptors.model.Identifier;
import dev.telestion.descriptors.runtime.MavenRuntime;
import dev.telestion.descriptors.runtime.NestedPrograms;
import dev.telestion.descriptors.runtime.Program;
import dev.telestion.descriptors.runtime.Runtimes;
import dev.telestion.descriptors.runtime.ScriptRuntime;
import dev.telestion.descriptors.runtime.SourceRuntime;
import dev.telestion.descriptors.runtime.Sources;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The runtimes of the installation. */
public final class InstalledRuntimes implements Runtimes {
  private final Map<Class<?>, RuntimeFolder<?>> folders = new HashMap<>();
  private final NestedPrograms nested = new NestedPrograms();
  private final Path cacheDir;
  private final Supplier<MavenRuntime.Settings> maven;
  private final Consumer<Map<Path, String>> watch;

  /** The watch is told of the files behind each resolution. */
  public InstalledRuntimes(
      Path cacheDir, Supplier<MavenRuntime.Settings> maven, Consumer<Map<Path, String>> watch) {
    this.cacheDir = cacheDir;
    this.maven = maven;
    this.watch = watch;
  }

  @Override
  public Program.Compiled compile(Sources sources, List<Path> classPath) {
    return folder("java", SourceRuntime.class)
        .call(runtime -> runtime.compile(sources, classPath, new Cache(cacheDir)));
  }

  @Override
  public Program.Script script(Sources sources) {
    return folder("javascript", ScriptRuntime.class).call(runtime -> runtime.load(sources));
  }

  @Override
  public Archive fetch(
      Identifier.MavenArtifact artifact, ArchiveSource archives, Set<ArchiveLocation> avoided) {
    return folder("maven", MavenRuntime.class)
        .call(runtime -> runtime.fetch(artifact, maven.get(), (Archives) archives, avoided));
  }

  @Override
  public NestedPrograms nested() {
    return nested;
  }

  @Override
  public void resolvedFrom(Map<Path, String> inputs) {
    watch.accept(inputs);
  }

  @SuppressWarnings("unchecked") // Each is stored under its own type.
  private synchronized <T> RuntimeFolder<T> folder(String name, Class<T> service) {
    return (RuntimeFolder<T>)
        folders.computeIfAbsent(service, key -> new RuntimeFolder<>(name, service));
  }
}
