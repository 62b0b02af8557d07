package dev.telestion.resolver.spi;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveSource;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.common.StartException;
import dev.telestion.resolver.model.Identifier;
import java.nio.file.Path;
import java.util.List;

/** The kinds of {@code main} that need a runtime of their own. Every method may block. */
public interface Runtimes {
  /** For class paths that hold no runtime, as in a service's own tests. */
  Runtimes NONE = new Runtimes() {};

  /** See {@link SourceRuntime#compile}. */
  default LoadedSource.Compiled compile(Sources sources, List<Path> classPath) {
    throw missing(sources.main());
  }

  /** See {@link ScriptRuntime#load}. */
  default LoadedSource.Script script(Sources sources) {
    throw missing(sources.main());
  }

  /** See {@link MavenRuntime#fetch}. */
  default Archive fetch(
      Identifier.MavenArtifact artifact, ArchiveSource archives, ReleaseChoice choice) {
    throw missing(artifact);
  }

  private static StartException missing(Object main) {
    return new StartException(main + " needs a runtime that only the launcher has.");
  }
}
