package dev.telestion.services.vertx;

import io.vertx.core.Vertx;
import io.vertx.core.impl.VertxInternal;
import java.nio.file.Path;

/** Finds a file as Vert.x does: in the working folder, then on the service's class path. Blocks. */
public final class ServiceFiles {
  private ServiceFiles() {}

  public static Path find(Vertx vertx, String name) {
    return ((VertxInternal) vertx).resolveFile(name).toPath().toAbsolutePath().normalize();
  }
}
