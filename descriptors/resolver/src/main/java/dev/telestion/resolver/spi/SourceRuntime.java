package dev.telestion.resolver.spi;

import dev.telestion.archives.cache.Cache;
import java.nio.file.Path;
import java.util.List;

/** The service that {@code lib/runtimes/java} provides. */
public interface SourceRuntime {
  /**
   * Compiles a Java source, with the sources that it uses.
   *
   * @param classPath what it is compiled against besides the launcher's libraries
   */
  LoadedSource.Compiled compile(Sources sources, List<Path> classPath, Cache cache);
}
