package dev.telestion.archives.vertx;

import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.impl.VertxInternal;

/** Vert.x's public API offers only the caller's own context. */
public final class Contexts {
  private Contexts() {}

  public static Context newEventLoopContext(Vertx vertx) {
    return ((VertxInternal) vertx).createEventLoopContext();
  }
}
