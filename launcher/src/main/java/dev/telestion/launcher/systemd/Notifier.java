package dev.telestion.launcher.systemd;

import dev.telestion.common.Threads;
import dev.telestion.launcher.station.StationExtension;
import dev.telestion.launcher.supervisor.StationStatus;
import dev.telestion.launcher.supervisor.Supervisor;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Keeps systemd informed, from this process and on a thread of its own. */
public final class Notifier implements StationExtension {
  private final Map<String, String> environment;
  private final NotifySocket socket;
  private final NotifyMessages announcements = new NotifyMessages();
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(Threads.factory("systemd"));
  private boolean warned;

  public static boolean isWanted(Map<String, String> environment) {
    return !environment.getOrDefault("NOTIFY_SOCKET", "").isEmpty();
  }

  public Notifier(Map<String, String> environment) {
    this.environment = environment;
    this.socket = new NotifySocket(environment.getOrDefault("NOTIFY_SOCKET", ""));
    // Netty unpacks its library before it loads it, and /tmp may be mounted noexec.
    String cache = environment.get("CACHE_DIRECTORY");
    if (cache != null && !canExecuteInTmp()) {
      System.getProperties().putIfAbsent("io.netty.native.workdir", cache.split(":", -1)[0]);
    }
    tell("STATUS=Resolving");
  }

  @Override
  public void open(Supervisor supervisor, Vertx vertx) {
    Watchdog.interval(environment)
        .ifPresent(
            interval -> {
              Watchdog watchdog = new Watchdog(vertx, supervisor, () -> tell("WATCHDOG=1"));
              var unused =
                  thread.scheduleWithFixedDelay(
                      watchdog::probe, 0, interval.toNanos(), TimeUnit.NANOSECONDS);
            });
  }

  @Override
  public void changed(StationStatus status) {
    announcements.after(status).ifPresent(this::tell);
  }

  private static boolean canExecuteInTmp() {
    try {
      Path probe =
          Files.createFile(
              Path.of(
                  System.getProperty("java.io.tmpdir"),
                  "telestion-probe-" + ProcessHandle.current().pid()),
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      boolean executable = Files.isExecutable(probe);
      Files.delete(probe);
      return executable;
    } catch (IOException e) {
      return false;
    }
  }

  private synchronized void tell(String message) {
    if (!thread.isShutdown()) {
      thread.execute(() -> send(message));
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
