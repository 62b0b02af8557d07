package dev.telestion.launcher.supervisor;

import dev.telestion.common.Threads;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** A thread of its own, so that no stuck event loop can stop a time-out from firing. */
public final class ThreadScheduler implements Scheduler {
  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(1, Threads.factory("supervisor"));
  private final CompletableFuture<Void> broken = new CompletableFuture<>();

  public ThreadScheduler() {
    thread.setRemoveOnCancelPolicy(true);
  }

  /** Fails if a task throws, after which the supervisor's state cannot be relied on. */
  public CompletableFuture<Void> broken() {
    return broken;
  }

  @Override
  public Instant now() {
    return Instant.now();
  }

  @Override
  public Duration elapsed() {
    return Duration.ofNanos(System.nanoTime());
  }

  @Override
  public void execute(Runnable task) {
    thread.execute(guarded(task));
  }

  @Override
  public Timer after(Duration delay, Runnable task) {
    Future<?> scheduled = thread.schedule(guarded(task), delay.toMillis(), TimeUnit.MILLISECONDS);
    return () -> scheduled.cancel(false);
  }

  private Runnable guarded(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        broken.completeExceptionally(e);
      }
    };
  }
}
