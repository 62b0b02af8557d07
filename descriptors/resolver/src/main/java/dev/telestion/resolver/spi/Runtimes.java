package dev.telestion.resolver.spi;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.ArchiveSource;
import dev.telestion.common.StartException;
import dev.telestion.resolver.model.Identifier;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** The kinds of {@code main} that need a runtime of their own. Every method may block. */
public interface Runtimes {
  /** For class paths that hold no runtime, as in a service's own tests. */
  Runtimes NONE =
      new Runtimes() {
        @Override
        public LoadedSource.Compiled compile(Sources sources, List<Path> classPath) {
          throw missing(sources.main());
        }

        @Override
        public LoadedSource.Script script(Sources sources) {
          throw missing(sources.main());
        }

        @Override
        public Archive fetch(
            Identifier.MavenArtifact artifact,
            ArchiveSource archives,
            Set<ArchiveLocation> avoided) {
          throw missing(artifact);
        }

        private StartException missing(Object main) {
          return new StartException(main + " needs a runtime that only the launcher has.");
        }
      };

  /** See {@link SourceRuntime#compile}. */
  LoadedSource.Compiled compile(Sources sources, List<Path> classPath);

  /** See {@link ScriptRuntime#load}. */
  LoadedSource.Script script(Sources sources);

  /** See {@link MavenRuntime#fetch}. */
  Archive fetch(
      Identifier.MavenArtifact artifact, ArchiveSource archives, Set<ArchiveLocation> avoided);
}
