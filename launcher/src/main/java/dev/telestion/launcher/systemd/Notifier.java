package dev.telestion.launcher.systemd;

import dev.telestion.bus.BusCounts;
import dev.telestion.common.Quantities;
import dev.telestion.common.Scratch;
import dev.telestion.common.Threads;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.station.StationExtension;
import dev.telestion.launcher.supervisor.State;
import dev.telestion.launcher.supervisor.StationStatus;
import dev.telestion.launcher.supervisor.Supervisor;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Keeps systemd informed, from this process and on a thread of its own. */
public final class Notifier implements StationExtension {

  /** The supervisor bounds each member's stop, so systemd waits for as long as that answers. */
  private static final String STILL_STOPPING = "WATCHDOG=1\nEXTEND_TIMEOUT_USEC=120000000";

  private static final long LIBRARY_BYTES = 512 << 10;

  private final Map<String, String> environment;
  private final FailedStarts failedStarts;
  private final NotifySocket socket;
  private final NotifyMessages announcements = new NotifyMessages();
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(Threads.factory("systemd"));
  private boolean warned;
  private volatile boolean wasReady;

  public static boolean isWanted(Map<String, String> environment) {
    return !environment.getOrDefault("NOTIFY_SOCKET", "").isEmpty();
  }

  public Notifier(Map<String, String> environment) {
    this.environment = environment;
    this.failedStarts = new FailedStarts(environment);
    this.socket = new NotifySocket(environment.getOrDefault("NOTIFY_SOCKET", ""));
    thread.execute(Notifier::chooseLibraryFolder);
    tell("STATUS=Resolving");
  }

  @Override
  public void open(Supervisor supervisor, Vertx vertx, BusCounts traffic) {
    Watchdog.interval(environment)
        .ifPresent(
            interval -> {
              Watchdog watchdog =
                  new Watchdog(
                      vertx,
                      supervisor,
                      () ->
                          tell(
                              supervisor.status().state() == State.STOPPING
                                  ? STILL_STOPPING
                                  : "WATCHDOG=1"));
              var unused =
                  thread.scheduleWithFixedDelay(
                      watchdog::probe, 0, interval.toNanos(), TimeUnit.NANOSECONDS);
            });
  }

  @Override
  public void changed(StationStatus status) {
    announcements.after(status).ifPresent(this::tell);
    if (!wasReady && status.ready()) {
      wasReady = true;
      inTurn(failedStarts::forget);
    }
  }

  /**
   * Leaves the cause in 'systemctl status'. Blocks.
   *
   * @return how long to wait before the exit, after which systemd starts the station again at once
   */
  public Duration explainEnd(String cause) {
    Duration pause = wasReady ? Duration.ZERO : failedStarts.count();
    close();
    send(
        "STATUS="
            + NotifyMessages.statusLine(
                (wasReady
                        ? "Failed: "
                        : pause.isZero()
                            ? "Cannot start: "
                            : "Cannot start, and tries again in " + Quantities.format(pause) + ": ")
                    + Log.get().redactor().redact(cause)));
    return pause;
  }

  /** The operator has stepped in, so the next failed start is reported without a pause. */
  public void forgetFailedStarts() {
    failedStarts.forget();
  }

  /** Netty unpacks its library before it loads it. */
  private static void chooseLibraryFolder() {
    try {
      System.getProperties()
          .putIfAbsent("io.netty.native.workdir", Scratch.first(LIBRARY_BYTES, Path::toString));
    } catch (IOException noRoom) {
      // systemd-notify needs none.
    }
  }

  private void tell(String message) {
    inTurn(() -> send(message));
  }

  private synchronized void inTurn(Runnable task) {
    if (!thread.isShutdown()) {
      thread.execute(task);
    }
  }

  private void send(String message) {
    try {
      socket.send(message);
    } catch (IOException | RuntimeException e) {
      if (!warned) {
        warned = true;
        LoggerFactory.getLogger(Notifier.class)
            .warn("Cannot notify systemd at NOTIFY_SOCKET: {}", e.getMessage());
      }
    }
  }

  @Override
  public void close() {
    synchronized (this) {
      thread.shutdown();
    }
    try {
      boolean unused = thread.awaitTermination(2, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
