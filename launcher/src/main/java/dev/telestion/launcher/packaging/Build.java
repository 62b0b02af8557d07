package dev.telestion.launcher.packaging;

import java.nio.file.Path;
import java.time.Instant;

/**
 * What Maven knows of this build.
 *
 * @param repository its local repository
 * @param date that of every packed file
 */
record Build(Path checkout, Path repository, String version, Instant date) {
  Path target() {
    return checkout.resolve("launcher/target");
  }

  Path installation() {
    return target().resolve("dist");
  }
}
