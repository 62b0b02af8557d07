package dev.telestion.api.internal;

import dev.telestion.api.Inlet;
import dev.telestion.api.Timing;
import dev.telestion.bus.DropCounter;
import dev.telestion.bus.DropLog;
import dev.telestion.bus.Mailboxes;
import dev.telestion.bus.ServiceHost;
import dev.telestion.bus.ServiceHosts;
import dev.telestion.bus.vertx.VerticleContext;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.Verticle;
import io.vertx.core.Vertx;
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
public final class VerticleScope implements DropCounter {
  private final VerticleContext context;
  private final Logger logger;
  private final @Nullable ServiceHost host;
  private final DropLog dropLog;
  private final DropCounter drops;
  private final Map<Object, Object> singles = new ConcurrentHashMap<>();
  private final Set<Inlet> inlets = ConcurrentHashMap.newKeySet();
  private final Deque<Supplier<Future<?>>> closers = new ConcurrentLinkedDeque<>();
  private volatile boolean closed;
  private volatile boolean gone;
  private @Nullable String ownOutage;
  private @Nullable String natsOutage;

  private VerticleScope(VerticleContext context, Class<?> verticle) {
    this.context = context;
    this.logger = LoggerFactory.getLogger(verticle);
    this.host = ServiceHosts.of(context.get()).orElse(null);
    this.dropLog = new DropLog(context, line -> logger.warn("{}", line));
    this.drops = dropLog.counting(host == null ? (count, isNoise) -> {} : host);
    context.addCloseHook(done -> run(() -> close().onComplete(done)));
  }

  public static VerticleScope of(Verticle verticle) {
    VerticleContext context = VerticleContext.of(verticle);
    if (context == null) {
      throw new IllegalStateException(
          verticle.getClass().getName() + " can use its traits only once it is being started");
    }
    return context.single(
        VerticleScope.class, () -> new VerticleScope(context, verticle.getClass()));
  }

  public static void countErrorHere(String description) {
    Optional.ofNullable(VerticleContext.current())
        .flatMap(current -> ServiceHosts.of(current.get()))
        .ifPresent(host -> host.countError(description));
  }

  VerticleContext context() {
    return context;
  }

  public @Nullable ServiceHost host() {
    return host;
  }

  Mailboxes.Run mailboxes() {
    Mailboxes.Run held = host == null ? null : host.mailboxes();
    return held != null
        ? held
        : once(
            Mailboxes.class, scope -> new Mailboxes(context, this).beginRun(/* records= */ false));
  }

  boolean isClosed() {
    return closed;
  }

  void run(Runnable task) {
    context.run(task);
  }

  /** Makes what Vert.x opens in the call belong to the verticle, whichever thread this is. */
  public <T> T asOwner(Supplier<T> call) {
    return context.asOwner(call);
  }

  public Timing after(long millis, Handler<Long> handler) {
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
  public <T> T once(Object key, Function<VerticleScope, T> factory) {
    Object single = singles.get(key);
    return (T)
        (single != null ? single : singles.computeIfAbsent(key, absent -> factory.apply(this)));
  }

  public void fail(Throwable cause) {
    if (host != null) {
      host.fail(cause);
    } else {
      logger.error("The service failed", cause);
      undeploy();
    }
  }

  public void finish() {
    if (host != null) {
      host.finish();
    } else {
      undeploy();
    }
  }

  public void error(String description) {
    asOwner(
        () -> {
          logger.warn("{}", description);
          return description;
        });
    if (host != null) {
      host.countError(description);
    }
  }

  public synchronized void outage(@Nullable String description) {
    ownOutage = description;
    if (host != null) {
      host.showOutage(description != null ? description : natsOutage);
    }
  }

  synchronized void natsOutage(@Nullable String description) {
    natsOutage = description;
    outage(ownOutage);
  }

  @Override
  public void dropped(long count, String reason) {
    drops.dropped(count, reason);
  }

  @Override
  public void skipped(long count, String reason) {
    drops.skipped(count, reason);
  }

  public void addHealthCheck(Supplier<Future<Void>> check) {
    if (host != null) {
      host.addHealthCheck(
          () -> {
            Promise<Void> result = Promise.promise();
            run(() -> Future.succeededFuture().compose(v -> check.get()).onComplete(result));
            return result.future();
          });
    }
  }

  public void atClose(Supplier<Future<?>> closer) {
    closers.push(closer);
    if (gone) {
      run(this::runClosers);
    }
  }

  /** What the closer would close has ended by itself. */
  void forget(Supplier<Future<?>> closer) {
    closers.remove(closer);
  }

  void adopt(Inlet inlet) {
    inlets.add(inlet);
  }

  void release(Inlet inlet) {
    inlets.remove(inlet);
  }

  public Future<?> closeInlets() {
    return Future.join(List.copyOf(inlets).stream().map(Inlet::close).toList());
  }

  private Future<Void> close() {
    closed = true;
    return closeInlets().transform(done -> runClosers()).andThen(done -> dropLog.flush());
  }

  private Future<Void> runClosers() {
    Supplier<Future<?>> closer = closers.poll();
    if (closer == null) {
      gone = true;
      return Future.succeededFuture();
    }
    Promise<Void> turn = context.promise();
    turn.complete();
    return turn.future()
        .compose(v -> closer.get().mapEmpty())
        .onFailure(cause -> logger.warn("Could not close a resource", cause))
        .transform(done -> runClosers());
  }

  /** Vert.x knows a deployment only once it has started, so an early call tries again. */
  private void undeploy() {
    String id = context.get().deploymentID();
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
