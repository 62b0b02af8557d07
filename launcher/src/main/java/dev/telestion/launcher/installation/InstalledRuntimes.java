package dev.telestion.launcher.installation;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveSource;
import dev.telestion.archives.Archives;
import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.spi.LoadedSource;
import dev.telestion.resolver.spi.MavenRuntime;
import dev.telestion.resolver.spi.Runtimes;
import dev.telestion.resolver.spi.ScriptRuntime;
import dev.telestion.resolver.spi.SourceRuntime;
import dev.telestion.resolver.spi.Sources;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The runtimes of the installation. */
public final class InstalledRuntimes implements Runtimes {
  private final Map<Class<?>, RuntimeFolder<?>> folders = new HashMap<>();
  private final Path cacheDir;
  private final MavenRuntime.Settings maven;

  public InstalledRuntimes(Path cacheDir, MavenRuntime.Settings maven) {
    this.cacheDir = cacheDir;
    this.maven = maven;
  }

  @Override
  public LoadedSource.Compiled compile(Sources sources, List<Path> classPath) {
    return folder("java", SourceRuntime.class)
        .call(runtime -> runtime.compile(sources, classPath, new Cache(cacheDir)));
  }

  @Override
  public LoadedSource.Script script(Sources sources) {
    return folder("javascript", ScriptRuntime.class).call(runtime -> runtime.load(sources));
  }

  @Override
  public Archive fetch(
      Identifier.MavenArtifact artifact, ArchiveSource archives, ReleaseChoice choice) {
    return folder("maven", MavenRuntime.class)
        .call(runtime -> runtime.fetch(artifact, maven, (Archives) archives, choice));
  }

  @SuppressWarnings("unchecked") // Each is stored under its own type.
  private synchronized <T> RuntimeFolder<T> folder(String name, Class<T> service) {
    return (RuntimeFolder<T>)
        folders.computeIfAbsent(service, key -> new RuntimeFolder<>(name, service));
  }
}
