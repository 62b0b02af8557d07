package dev.telestion.api;

import dev.telestion.api.host.ServiceHost;
import dev.telestion.api.host.ServiceHosts;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.Verticle;
import io.vertx.core.Vertx;
import io.vertx.core.impl.ContextInternal;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The state of one verticle's traits, which as interfaces cannot hold any. Thread-safe. */
final class Scope {
  private final ContextInternal context;
  private final Logger logger;
  private final @Nullable ServiceHost host;
  private final DropLog drops;
  private final Map<Object, Object> singles = new ConcurrentHashMap<>();
  private final Set<Inlet> inlets = ConcurrentHashMap.newKeySet();
  private final Deque<Supplier<Future<?>>> closers = new ConcurrentLinkedDeque<>();
  private volatile boolean closed;
  private volatile boolean gone;

  private Scope(ContextInternal context, Class<?> verticle) {
    this.context = context;
    this.logger = LoggerFactory.getLogger(verticle);
    this.host = ServiceHosts.of(context).orElse(null);
    this.drops = new DropLog(context, logger);
    context.addCloseHook(done -> run(() -> close().onComplete(done)));
  }

  static Scope of(Verticle verticle) {
    if (verticle instanceof TelestionVerticle<?> ours) {
      return ours.scope();
    }
    return of(
        verticle,
        verticle instanceof AbstractVerticle
            ? (Context) ProtectedField.VERTICLE_CONTEXT.of(verticle)
            : Vertx.currentContext());
  }

  static Scope of(Verticle verticle, @Nullable Context own) {
    if (own == null) {
      throw new IllegalStateException(
          verticle.getClass().getName() + " can use its traits only once it is being started");
    }
    ContextInternal context = ((ContextInternal) own).unwrap();
    Object scope = context.contextData().get(Scope.class);
    return (Scope)
        (scope != null
            ? scope
            : context
                .contextData()
                .computeIfAbsent(Scope.class, key -> new Scope(context, verticle.getClass())));
  }

  static void countErrorHere(String description) {
    Optional.ofNullable(Vertx.currentContext())
        .flatMap(current -> ServiceHosts.of(((ContextInternal) current).unwrap()))
        .ifPresent(host -> host.countError(description));
  }

  ContextInternal context() {
    return context;
  }

  @Nullable ServiceHost host() {
    return host;
  }

  boolean isClosed() {
    return closed;
  }

  void run(Runnable task) {
    context.runOnContext(v -> task.run());
  }

  /** Makes what Vert.x opens in the call belong to the verticle, whichever thread this is. */
  <T> T asOwner(Supplier<T> call) {
    ContextInternal current = ContextInternal.current();
    if (current != null && current.unwrap() == context) {
      return call.get();
    }
    ContextInternal previous = context.beginDispatch();
    try {
      return call.get();
    } finally {
      context.endDispatch(previous);
    }
  }

  Timing after(long millis, Handler<Long> handler) {
    Vertx vertx = context.owner();
    // A callback that outlives the verticle must not start a chain of timers, as in reconnecting.
    Handler<Long> whileThere =
        id -> {
          if (!gone) {
            handler.handle(id);
          }
        };
    return new Timing(vertx, asOwner(() -> vertx.setTimer(Math.max(1, millis), whileThere)));
  }

  @SuppressWarnings("unchecked")
  <T> T once(Object key, Function<Scope, T> factory) {
    Object single = singles.get(key);
    return (T)
        (single != null ? single : singles.computeIfAbsent(key, absent -> factory.apply(this)));
  }

  void fail(Throwable cause) {
    if (host != null) {
      host.fail(cause);
    } else {
      logger.error("The service failed", cause);
      undeploy();
    }
  }

  void finish() {
    if (host != null) {
      host.finish();
    } else {
      undeploy();
    }
  }

  void error(String description) {
    asOwner(
        () -> {
          logger.warn("{}", description);
          return description;
        });
    if (host != null) {
      host.countError(description);
    }
  }

  void dropped(long count, String reason) {
    if (count > 0) {
      if (host != null) {
        host.countDrops(count);
      }
      drops.add(count, reason);
    }
  }

  void addHealthCheck(Supplier<Future<Void>> check) {
    if (host != null) {
      host.addHealthCheck(
          () -> {
            Promise<Void> result = Promise.promise();
            run(() -> Future.succeededFuture().compose(v -> check.get()).onComplete(result));
            return result.future();
          });
    }
  }

  void atClose(Supplier<Future<?>> closer) {
    closers.push(closer);
    if (gone) {
      run(this::runClosers);
    }
  }

  void adopt(Inlet inlet) {
    inlets.add(inlet);
  }

  void release(Inlet inlet) {
    inlets.remove(inlet);
  }

  Future<?> closeInlets() {
    return Future.join(List.copyOf(inlets).stream().map(Inlet::close).toList());
  }

  private Future<Void> close() {
    closed = true;
    return closeInlets().transform(done -> runClosers()).andThen(done -> drops.flush());
  }

  private Future<Void> runClosers() {
    Supplier<Future<?>> closer = closers.poll();
    if (closer == null) {
      gone = true;
      return Future.succeededFuture();
    }
    return context
        .succeededFuture()
        .compose(v -> closer.get().mapEmpty())
        .onFailure(cause -> logger.warn("Could not close a resource", cause))
        .transform(done -> runClosers());
  }

  /** Vert.x knows a deployment only once it has started, so an early call tries again. */
  private void undeploy() {
    String id = context.deploymentID();
    if (id == null || closed) {
      return;
    }
    if (context.owner().deploymentIDs().contains(id)) {
      context.owner().undeploy(id);
    } else {
      after(10, timer -> undeploy());
    }
  }
}
