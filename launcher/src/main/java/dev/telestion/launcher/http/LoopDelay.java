package dev.telestion.launcher.http;

import dev.telestion.launcher.vertx.EventLoops;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;

/** Notices an event loop that no longer takes tasks, whose services still count as running. */
final class LoopDelay {
  private final List<Executor> loops;
  private final AtomicInteger unanswered = new AtomicInteger();
  private volatile long askedAt;

  LoopDelay(Vertx vertx) {
    loops = EventLoops.of(vertx);
  }

  /** From one thread only. */
  void probe() {
    if (unanswered.get() == 0) {
      askedAt = System.nanoTime();
      unanswered.set(loops.size());
      for (Executor loop : loops) {
        try {
          loop.execute(unanswered::decrementAndGet);
        } catch (RejectedExecutionException closing) {
          unanswered.decrementAndGet();
        }
      }
    }
  }

  /** For how long the slowest loop has left the latest probe waiting. */
  double seconds() {
    return unanswered.get() == 0 ? 0 : (System.nanoTime() - askedAt) / 1e9;
  }
}
