package dev.telestion.deploy.vertx;

import dev.telestion.common.Debugging;
import dev.telestion.common.HiddenField;
import dev.telestion.common.Patrol;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.Threads;
import io.netty.channel.EventLoop;
import io.netty.channel.nio.NioEventLoop;
import io.vertx.core.impl.VertxInternal;
import io.vertx.core.impl.VertxThread;
import io.vertx.core.spi.transport.Transport;
import java.io.IOException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** An event loop, and whether it still takes tasks. Its pool guards it. */
final class WatchedLoop {
  static final int STUCK_SECONDS = 20;

  final EventLoop executor;
  final Set<EventLoopPool.Lease> users = new LinkedHashSet<>();

  private final VertxInternal vertx;
  private volatile boolean answered = true;
  private volatile @Nullable VertxThread running;
  private long taskStart;
  private int secondsBeforeSeen;
  private int delaySeconds;

  WatchedLoop(VertxInternal vertx, EventLoop executor) {
    this.vertx = vertx;
    this.executor = executor;
    executor.execute(() -> running = (VertxThread) Thread.currentThread());
  }

  static WatchedLoop create(VertxInternal vertx) {
    ThreadFactory threads = HiddenField.of(vertx.getClass(), "eventLoopThreadFactory").get(vertx);

    return new WatchedLoop(
        vertx,
        vertx.transport().eventLoopGroup(Transport.IO_EVENT_LOOP_GROUP, 1, threads, 50).next());
  }

  /**
   * Returns whether the loop is in a task, in which case the next call must follow in a second. A
   * loop that is working off many tasks is late, but not stuck, and an idle one is not woken.
   */
  boolean probe() {
    VertxThread thread = running;
    long before = taskStart;
    taskStart = thread == null ? 0 : thread.startTime();
    if (thread == null || taskStart == 0) {
      delaySeconds = 0;
      return false;
    }
    if (taskStart != before) {
      // Whatever the clock says beyond the patrol's pause is time that the machine was suspended.
      long age = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - taskStart);
      secondsBeforeSeen = (int) Math.min(age, Patrol.CALM_SECONDS);
    }
    boolean isHeldUp = taskStart == before && !answered && !Debugging.holds(thread);
    delaySeconds = isHeldUp ? Math.max(delaySeconds, secondsBeforeSeen) + 1 : 0;
    if (answered && !executor.isShuttingDown()) {
      answered = false;
      executor.execute(() -> answered = true);
    }
    return true;
  }

  int delaySeconds() {
    return delaySeconds;
  }

  /** As of now, and not of the last probe. */
  boolean isInLongTask() {
    VertxThread thread = running;
    long start = thread == null ? 0 : thread.startTime();
    return start != 0 && System.nanoTime() - start > TimeUnit.SECONDS.toNanos(1);
  }

  boolean isStuck() {
    return delaySeconds >= STUCK_SECONDS;
  }

  /** Completes if the loop takes another task. */
  CompletableFuture<Void> nextTurn() {
    try {
      return CompletableFuture.runAsync(() -> {}, executor);
    } catch (RejectedExecutionException ended) {
      return CompletableFuture.completedFuture(null);
    }
  }

  /** Lets the last callbacks run, and ends. A stuck loop ends if it ever comes back. */
  void retire() {
    CompletableFuture<Void> turn = nextTurn();
    var unused = executor.shutdownGracefully(300, 5000, TimeUnit.MILLISECONDS);
    CompletableFuture.delayedExecutor(300, TimeUnit.MILLISECONDS, Threads.perTask("loop-end"))
        .execute(
            () -> {
              if (!turn.isDone()) {
                abandon();
              }
            });
  }

  /** Returns a failure that shows where it is stuck. */
  Throwable giveUp() {
    Throwable place = new IllegalStateException("stuck");
    VertxThread thread = running;
    place.setStackTrace(thread == null ? new StackTraceElement[0] : thread.getStackTrace());
    return new ServiceFailure(
        "its event loop has been stuck for "
            + STUCK_SECONDS
            + " s. Move blocking work off the loop, or give it \"process\": true",
        place);
  }

  /** Frees the ports that the loop would close itself, and ends Vert.x's warnings about it. */
  private void abandon() {
    VertxThread thread = running;
    if (thread != null) {
      vertx
          .blockedThreadChecker()
          .registerThread(thread, new io.vertx.core.impl.btc.ThreadInfo(TimeUnit.DAYS, 1));
    }
    if (executor instanceof NioEventLoop) {
      Selector selector = HiddenField.of(NioEventLoop.class, "unwrappedSelector").get(executor);
      try {
        for (SelectionKey key : List.copyOf(selector.keys())) {
          key.channel().close();
        }
        // A registered channel keeps its socket until the next selection.
        selector.selectNow();
      } catch (IOException | ClosedSelectorException e) {
        LoggerFactory.getLogger(WatchedLoop.class)
            .debug("Cannot close the sockets of a stuck loop", e);
      }
    }
  }
}
