package dev.telestion.descriptors.runtime;

import io.vertx.core.Verticle;
import java.nio.file.Path;
import java.util.List;

/**
 * A source or script that is ready to run. It does not change with its files, so that a reload can
 * go back to it.
 */
public interface Program {
  /** Differs exactly if the code differs, neighbouring files included. */
  String fingerprint();

  /** The files and folders whose change calls for a reload. */
  List<Path> inputs();

  /** What its class loader needs beyond the service path or the archive. */
  List<Path> classPath();

  Verticle instantiate(ClassLoader loader) throws Exception;
}
