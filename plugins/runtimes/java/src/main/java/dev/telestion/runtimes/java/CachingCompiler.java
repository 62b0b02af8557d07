package dev.telestion.runtimes.java;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.common.Failures;
import dev.telestion.common.Scratch;
import dev.telestion.common.StartException;
import dev.telestion.common.Threads;
import dev.telestion.resolver.spi.LoadedSource;
import dev.telestion.resolver.spi.SourceRuntime;
import dev.telestion.resolver.spi.Sources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Compiles a source, unless the cache has classes of the same sources and libraries. */
public final class CachingCompiler implements SourceRuntime {
  private static final long ROOM_FOR_CLASSES = 256 << 10;

  private final Map<Path, Compilation> handedOut = new HashMap<>();
  private @Nullable Workspace workspace;

  @Override
  public synchronized LoadedSource.Compiled compile(
      Sources sources, List<Path> classPath, Cache cache) {
    String text = sources.read(sources.main());
    CompilationCache kept = new CompilationCache(cache);
    String key = CompilationCache.keyOf(sources.main(), text, classPath);
    Compilation compilation =
        kept.find(key).filter(found -> found.isCurrent(sources, classPath)).orElse(null);
    if (compilation == null) {
      // Asked here, since without the module not even the class Javac can be loaded.
      if (ModuleLayer.boot().findModule("jdk.compiler").isEmpty()) {
        throw new StartException(
            "Cannot compile %s: the Java in %s has no compiler.\nInstall a JDK and point JAVA_HOME to it, or run a compiled jar."
                .formatted(sources.nameOf(sources.main()), System.getProperty("java.home")));
      }
      compilation = new Javac(sources, classPath).compile(text);
      kept.store(key, compilation);
    }
    String fingerprint = compilation.fingerprint();
    return new LoadedSource.Compiled(
        fingerprint,
        privateJar(compilation, fingerprint, cache),
        compilation.mainClass(),
        ownClasses(compilation, classPath));
  }

  /** A copy that lasts as long as the process, whatever happens to the cached one. */
  private Path privateJar(Compilation compilation, String fingerprint, Cache cache) {
    try {
      if (workspace == null
          || !Files.isDirectory(workspace.folder())
          || !Scratch.hasRoom(workspace.folder(), ROOM_FOR_CLASSES)) {
        workspace = Workspace.anywhere(cache, null, ROOM_FOR_CLASSES);
        Runtime.getRuntime().addShutdownHook(Threads.daemon("classes", workspace::close));
      }
      Path jar = workspace.folder().resolve(fingerprint + ".jar");
      if (!handedOut.containsKey(jar)) {
        Files.write(jar, compilation.toJar());
        handedOut.put(jar, compilation);
      }
      return jar;
    } catch (IOException e) {
      throw new StartException(
          "Cannot store compiled classes in the cache %s or in a temporary folder: %s.\nMake room, or choose another with --cache-dir."
              .formatted(cache.root(), Failures.reason(e)),
          e);
    }
  }

  /** A source shares the classes that its deployers have too, unless a name means two things. */
  private List<String> ownClasses(Compilation compilation, List<Path> classPath) {
    Map<String, byte[]> inherited = new HashMap<>();
    for (Path entry : classPath) {
      Compilation deployer = handedOut.get(entry);
      if (deployer != null) {
        deployer.classes().forEach(inherited::putIfAbsent);
      }
    }
    List<String> own = new ArrayList<>();
    for (Map.Entry<String, byte[]> compiled : compilation.classes().entrySet()) {
      byte[] theirs = inherited.get(compiled.getKey());
      if (theirs == null) {
        own.add(compiled.getKey());
      } else if (!Arrays.equals(theirs, compiled.getValue())) {
        return List.copyOf(compilation.classes().keySet());
      }
    }
    return own;
  }
}
