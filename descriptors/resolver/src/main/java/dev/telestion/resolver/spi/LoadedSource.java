package dev.telestion.resolver.spi;

import io.vertx.core.Verticle;
import java.nio.file.Path;
import java.util.List;

/**
 * A source or script that is ready to run. It does not change with its files, so that a reload can
 * go back to it.
 */
public sealed interface LoadedSource {
  /** Differs exactly if the code differs, that in the files which it uses included. */
  String fingerprint();

  /**
   * The classes of a source and of those that it uses.
   *
   * @param ownClasses those that it does not share with the source that deploys it
   */
  record Compiled(String fingerprint, Path jar, String mainClass, List<String> ownClasses)
      implements LoadedSource {}

  non-sealed interface Script extends LoadedSource {
    Verticle instantiate(ClassLoader loader);
  }
}
