package dev.telestion.launcher.systemd;

import static java.util.Objects.requireNonNull;

import dev.telestion.deploy.vertx.EventLoopPool;
import dev.telestion.launcher.supervisor.Supervisor;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Gives a sign of life each time that the supervisor, and each loop of the bundled services, has
 * run a task.
 */
final class Watchdog {
  private static final int PROBES_PER_TIMEOUT = 4;

  private final EventLoopPool loops;
  private final Executor supervisor;
  private final Runnable alive;
  private final AtomicInteger unanswered = new AtomicInteger();

  Watchdog(Vertx vertx, Supervisor supervisor, Runnable alive) {
    this.loops = requireNonNull(EventLoopPool.of(vertx));
    this.supervisor = supervisor.thread();
    this.alive = alive;
  }

  /** Empty unless systemd watches this very process; see sd_watchdog_enabled(3). */
  static Optional<Duration> interval(Map<String, String> environment) {
    String pid = String.valueOf(ProcessHandle.current().pid());
    String micros = environment.getOrDefault("WATCHDOG_USEC", "");
    if (!environment.getOrDefault("WATCHDOG_PID", pid).equals(pid)
        || !micros.matches("[1-9]\\d{0,14}")) {
      return Optional.empty();
    }
    return Optional.of(Duration.ofNanos(Long.parseLong(micros) * 1_000 / PROBES_PER_TIMEOUT));
  }

  void probe() {
    List<Executor> threads = new ArrayList<>(loops.launcherLoops());
    threads.add(supervisor);
    if (unanswered.compareAndSet(0, threads.size())) {
      for (Executor thread : threads) {
        thread.execute(
            () -> {
              if (unanswered.decrementAndGet() == 0) {
                alive.run();
              }
            });
      }
    }
  }
}
