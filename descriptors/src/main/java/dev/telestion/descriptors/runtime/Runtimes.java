package dev.telestion.descriptors.runtime;

import dev.telestion.descriptors.StartException;
import dev.telestion.descriptors.archive.Archive;
import dev.telestion.descriptors.model.Identifier;
import java.nio.file.Path;
import java.util.List;

/** The kinds of {@code main} that need a runtime of their own. Every method blocks. */
public interface Runtimes {
  /** For class paths that hold no runtime, as in a service's own tests. */
  Runtimes NONE =
      new Runtimes() {
        @Override
        public Program compile(Path source, List<Path> classPath) {
          throw missing(source);
        }

        @Override
        public Program script(Path script) {
          throw missing(script);
        }

        @Override
        public Archive fetch(Identifier.MavenArtifact artifact) {
          throw missing(artifact);
        }

        private StartException missing(Object main) {
          return new StartException(main + " needs a runtime that only the launcher has.");
        }
      };

  /**
   * Compiles a Java source, with the sources beside it.
   *
   * @param classPath what it is compiled against besides the launcher's libraries
   */
  Program compile(Path source, List<Path> classPath);

  Program script(Path script);

  /** The artifact, with its dependencies on its class path. The caller closes it. */
  Archive fetch(Identifier.MavenArtifact artifact);
}
