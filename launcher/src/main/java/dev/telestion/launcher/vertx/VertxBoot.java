package dev.telestion.launcher.vertx;

import dev.telestion.bus.AddressDispatchers;
import dev.telestion.bus.BusCounts;
import dev.telestion.common.Futures;
import dev.telestion.common.Threads;
import dev.telestion.deploy.vertx.EventLoopPool;
import dev.telestion.launcher.log.Log;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.dns.AddressResolverOptions;
import io.vertx.core.impl.VertxBuilder;
import io.vertx.core.impl.VertxInternal;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Brings Vert.x up on another thread, while this one reads arguments and files. */
public final class VertxBoot {
  /** What is counted on the bus of the Vert.x that this starts. */
  public final BusCounts traffic = new BusCounts(Log.get().redactor()::redact);

  private @Nullable CompletableFuture<Vertx> vertx;

  /** One with the default options, which is begun by the first call. */
  public synchronized CompletableFuture<Vertx> get() {
    if (vertx == null) {
      vertx = inBackground(VertxOptions::new, options -> builder(options).init().vertx());
    }
    return vertx;
  }

  /** Replaces the default one, which has at least loaded the classes. The function may block. */
  public synchronized void use(VertxOptions options, Function<VertxOptions, Vertx> start) {
    if (vertx != null) {
      var unused = vertx.thenAccept(Vertx::close);
    }
    vertx = inBackground(() -> options, start);
  }

  /** Blocks, and throws what the start threw. */
  public Vertx await() {
    try {
      return get().join();
    } catch (RuntimeException e) {
      throw Futures.causeOf(e) instanceof RuntimeException cause ? cause : e;
    }
  }

  /** Has Vert.x count its messages, unless the user has turned on metrics of their own. */
  public void count(VertxOptions options, io.vertx.core.VertxBuilder builder) {
    if (!options.getMetricsOptions().isEnabled()) {
      options.getMetricsOptions().setEnabled(true);
      builder.withMetrics(unused -> traffic);
    }
  }

  private VertxBuilder builder(VertxOptions options) {
    return new VertxBuilder(options).metrics(traffic);
  }

  /** Vert.x has one set of metrics. If that is the user's, an interceptor counts for us. */
  public void countIn(Vertx started) {
    AddressDispatchers.of(started).countIn(traffic);
    if (!traffic.equals(((VertxInternal) started).metricsSPI())) {
      started
          .eventBus()
          .addOutboundInterceptor(
              delivery -> {
                traffic.messageReceived(
                    delivery.message().address(), !delivery.send(), /* local= */ true, 1);
                delivery.next();
              });
    }
  }

  private static CompletableFuture<Vertx> inBackground(
      Supplier<VertxOptions> given, Function<VertxOptions, Vertx> start) {
    return CompletableFuture.supplyAsync(
        () -> {
          VertxOptions options = given.get();
          int loops = options.getEventLoopPoolSize();
          AddressResolverOptions names = options.getAddressResolverOptions();
          boolean systemNames =
              names.getServers() == null
                  && names.getHostsPath() == null
                  && names.getHostsValue() == null
                  && names.getSearchDomains() == null;
          System.setProperty(SystemResolver.DISABLES_VERTX_RESOLVER, String.valueOf(systemNames));
          Vertx started = start.apply(options.setEventLoopPoolSize(1));
          EventLoopPool.install(
              started,
              loops == VertxOptions.DEFAULT_EVENT_LOOP_POOL_SIZE
                  ? EventLoopPool.USUAL_LIMIT
                  : loops);

          if (systemNames) {
            SystemResolver.install(started);
          }
          return started;
        },
        Threads.perTask("vertx-boot"));
  }
}
