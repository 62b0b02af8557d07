package dev.telestion.launcher.vertx;

import io.vertx.core.Vertx;
import io.vertx.core.impl.VertxInternal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;

/** The event loops of a Vert.x instance, which its API does not show. */
public final class EventLoops {
  private EventLoops() {}

  public static List<Executor> of(Vertx vertx) {
    List<Executor> loops = new ArrayList<>();
    ((VertxInternal) vertx).getEventLoopGroup().forEach(loops::add);
    return loops;
  }
}
