package dev.telestion.launcher.supervisor;

import dev.telestion.common.Futures;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Timers and callbacks that run on the supervisor's thread, until the scope is ended. */
final class CallbackScope {
  private final Scheduler scheduler;
  private final Set<Scheduler.Timer> timers = new HashSet<>();
  private boolean over;

  CallbackScope(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  boolean isOver() {
    return over;
  }

  void after(Duration delay, Runnable task) {
    Scheduler.Timer[] timer = new Scheduler.Timer[1];
    timer[0] =
        scheduler.after(
            delay,
            () -> {
              timers.remove(timer[0]);
              unlessOver(task);
            });
    timers.add(timer[0]);
  }

  void when(CompletableFuture<?> future, Consumer<@Nullable Throwable> handler) {
    Futures.when(
        future, failure -> scheduler.execute(() -> unlessOver(() -> handler.accept(failure))));
  }

  void end() {
    over = true;
    timers.forEach(Scheduler.Timer::cancel);
  }

  private void unlessOver(Runnable task) {
    if (!over) {
      task.run();
    }
  }
}
