package dev.telestion.launcher.vertx;

import dev.telestion.common.Futures;
import dev.telestion.common.Threads;
import io.vertx.core.Vertx;
import io.vertx.core.impl.VertxBuilder;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Brings Vert.x up on another thread, while this one reads arguments and files. */
public final class VertxBoot {
  private @Nullable CompletableFuture<Vertx> vertx;

  /** One with the default options, which is begun by the first call. */
  public synchronized CompletableFuture<Vertx> get() {
    if (vertx == null) {
      vertx =
          inBackground(
              () -> new VertxBuilder().fileResolver(new LazyFileResolver()).init().vertx());
    }
    return vertx;
  }

  /** Replaces the default one, which has at least loaded the classes. The supplier may block. */
  public synchronized void use(Supplier<Vertx> custom) {
    if (vertx != null) {
      var unused = vertx.thenAccept(Vertx::close);
    }
    vertx = inBackground(custom);
  }

  /** Blocks, and throws what the start threw. */
  public Vertx await() {
    try {
      return get().join();
    } catch (RuntimeException e) {
      throw Futures.causeOf(e) instanceof RuntimeException cause ? cause : e;
    }
  }

  private static CompletableFuture<Vertx> inBackground(Supplier<Vertx> start) {
    return CompletableFuture.supplyAsync(start, Threads.perTask("vertx-boot"));
  }
}
