package dev.telestion.deploy.vertx;

import dev.telestion.common.HiddenField;
import dev.telestion.common.Patrol;
import dev.telestion.resolver.loading.ServiceClassLoader;
import dev.telestion.resolver.plan.Workload;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelPromise;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.util.concurrent.AbstractEventExecutorGroup;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Future;
import io.vertx.core.Vertx;
import io.vertx.core.impl.VertxInternal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for Vert.x's event loop group, which deals its loops out in turn. Here the launcher and
 * the bundled services share theirs with nobody, and each other run gets loops of its own.
 */
public final class EventLoopPool extends AbstractEventExecutorGroup implements EventLoopGroup {
  /** Beyond this many, members share loops with each other. */
  public static final int USUAL_LIMIT = 32;

  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final ThreadLocal<@Nullable Lease> DEPLOYING = new ThreadLocal<>();

  private final VertxInternal vertx;
  private final EventLoopGroup original;
  private final int limit;
  private final List<WatchedLoop> launcherLoops = new ArrayList<>();
  private final List<WatchedLoop> memberLoops = new ArrayList<>();
  private final Lease launcher = new Lease(/* bundled= */ true, failure -> {});

  /** For the threads that services make themselves. */
  private final Lease strays = new Lease(/* bundled= */ false, failure -> {});

  private int launcherTurn;

  private EventLoopPool(VertxInternal vertx, int limit) {
    this.vertx = vertx;
    this.original = vertx.getEventLoopGroup();
    this.limit = limit;
    launcherLoops.add(new WatchedLoop(vertx, original.next()));
  }

  public static void install(Vertx vertx, int limit) {
    EventLoopPool pool = new EventLoopPool((VertxInternal) vertx, limit);
    HiddenField.of(vertx.getClass(), "eventLoopGroup").set(vertx, pool);
    Patrol.add(pool::look);
  }

  /** Null for a plain Vert.x, as in a service's tests. */
  public static @Nullable EventLoopPool of(Vertx vertx) {
    return ((VertxInternal) vertx).getEventLoopGroup() instanceof EventLoopPool pool ? pool : null;
  }

  /** The loops of the launcher and the bundled services. */
  public synchronized List<Executor> launcherLoops() {
    return launcherLoops.stream().<Executor>map(loop -> loop.executor).toList();
  }

  /** For how many seconds the slowest loop in use has taken no task. */
  public synchronized int longestDelay() {
    return all().mapToInt(WatchedLoop::delaySeconds).max().orElse(0);
  }

  /** The loops of one run. */
  final class Lease {
    private final boolean bundled;
    private final Consumer<Throwable> onStuck;
    private final List<WatchedLoop> loops = new ArrayList<>();
    private int turn;
    private boolean released;

    Lease(boolean bundled, Consumer<Throwable> onStuck) {
      this.bundled = bundled;
      this.onStuck = onStuck;
    }

    /** The contexts that Vert.x makes in the call get this lease's loops. */
    void during(Runnable deployment) {
      // Or the thread's own context would take one.
      var unused = vertx.getOrCreateContext();
      DEPLOYING.set(this);
      try {
        deployment.run();
      } finally {
        DEPLOYING.remove();
      }
    }

    List<WatchedLoop> loops() {
      synchronized (EventLoopPool.this) {
        return List.copyOf(loops);
      }
    }

    /**
     * The loops that nobody else uses end, and with them the thread locals that the run has left.
     */
    void release() {
      synchronized (EventLoopPool.this) {
        for (WatchedLoop loop : released ? List.<WatchedLoop>of() : loops) {
          loop.users.remove(this);
          if (loop.users.isEmpty() && !launcherLoops.contains(loop)) {
            memberLoops.remove(loop);
            loop.retire();
          }
        }
        released = true;
      }
    }

    private WatchedLoop next() {
      if (this == strays || this == launcher) {
        loops.removeIf(WatchedLoop::isStuck);
      }
      if (loops.size() >= (this == strays || this == launcher ? 1 : 2 * CORES)) {
        return loops.get(turn++ % loops.size());
      }
      WatchedLoop loop = bundled ? launcherLoop() : memberLoop();
      if (loop.users.add(this)) {
        loops.add(loop);
      }
      return loop;
    }
  }

  Lease lease(Workload.InProcess workload, Consumer<Throwable> onStuck) {
    return new Lease(workload.isBundled(), onStuck);
  }

  @Override
  public synchronized EventLoop next() {
    Lease lease = DEPLOYING.get();
    if (lease == null) {
      lease = DeploymentTree.loopsOf(Vertx.currentContext());
    }
    if (lease == null || lease.released) {
      lease =
          lease == null
                  && ServiceClassLoader.classPathOf(Thread.currentThread().getContextClassLoader())
                      == null
              ? launcher
              : strays;
    }
    return lease.next().executor;
  }

  private WatchedLoop launcherLoop() {
    int index = launcherTurn++ % Math.min(Math.max(2, CORES), 8);
    if (index >= launcherLoops.size()) {
      launcherLoops.add(WatchedLoop.create(vertx));
      return launcherLoops.get(launcherLoops.size() - 1);
    }
    return launcherLoops.get(index);
  }

  private WatchedLoop memberLoop() {
    Optional<WatchedLoop> shared =
        memberLoops.size() < limit
            ? Optional.empty()
            : memberLoops.stream()
                .filter(loop -> !loop.isInLongTask())
                .min(Comparator.comparingInt(loop -> loop.users.size()));
    return shared.orElseGet(
        () -> {
          memberLoops.add(WatchedLoop.create(vertx));
          return memberLoops.get(memberLoops.size() - 1);
        });
  }

  private Patrol.Finding look() {
    if (original.isShuttingDown()) {
      return Patrol.Finding.OVER;
    }
    boolean anyBusy = false;
    List<Runnable> reports = new ArrayList<>();
    synchronized (this) {
      for (WatchedLoop loop : all().toList()) {
        anyBusy |= loop.probe();
        if (loop.isStuck()) {
          launcherLoops.remove(loop);
          // It stays in the list while it is used, as a service that is starting may free it yet.
          if (loop.users.stream().allMatch(lease -> lease == strays)) {
            memberLoops.remove(loop);
          }
          Throwable failure = loop.giveUp();
          loop.users.forEach(lease -> reports.add(() -> lease.onStuck.accept(failure)));
        }
      }
    }
    reports.forEach(Runnable::run);
    return anyBusy ? Patrol.Finding.DOUBT : Patrol.Finding.CALM;
  }

  private Stream<WatchedLoop> all() {
    return Stream.concat(launcherLoops.stream(), memberLoops.stream());
  }

  @Override
  public synchronized Iterator<EventExecutor> iterator() {
    return all().<EventExecutor>map(loop -> loop.executor).toList().iterator();
  }

  @Override
  public synchronized Future<?> shutdownGracefully(long quiet, long timeout, TimeUnit unit) {
    all()
        .forEach(
            loop -> {
              var unused = loop.executor.shutdownGracefully(quiet, timeout, unit);
            });
    return original.shutdownGracefully(quiet, timeout, unit);
  }

  @Override
  @SuppressWarnings("deprecation")
  public void shutdown() {
    var unused = shutdownGracefully(0, 0, TimeUnit.SECONDS);
  }

  @Override
  public boolean isShuttingDown() {
    return original.isShuttingDown();
  }

  @Override
  public Future<?> terminationFuture() {
    return original.terminationFuture();
  }

  @Override
  public boolean isShutdown() {
    return original.isShutdown();
  }

  @Override
  public boolean isTerminated() {
    return original.isTerminated();
  }

  @Override
  public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
    return original.awaitTermination(timeout, unit);
  }

  @Override
  public ChannelFuture register(Channel channel) {
    return next().register(channel);
  }

  @Override
  public ChannelFuture register(ChannelPromise promise) {
    return next().register(promise);
  }

  @Override
  @SuppressWarnings("deprecation")
  public ChannelFuture register(Channel channel, ChannelPromise promise) {
    return next().register(channel, promise);
  }
}
