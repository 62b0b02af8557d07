package dev.telestion.launcher.systemd;

import dev.telestion.bus.BusCounts;
import dev.telestion.common.Folders;
import dev.telestion.common.Threads;
import dev.telestion.launcher.station.StationExtension;
import dev.telestion.launcher.supervisor.State;
import dev.telestion.launcher.supervisor.StationStatus;
import dev.telestion.launcher.supervisor.Supervisor;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Keeps systemd informed, from this process and on a thread of its own. */
public final class Notifier implements StationExtension {

  /** The supervisor bounds each member's stop, so systemd waits for as long as that answers. */
  private static final String STILL_STOPPING = "WATCHDOG=1\nEXTEND_TIMEOUT_USEC=120000000";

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
    thread.execute(this::chooseLibraryFolder);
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
  }

  /** Netty unpacks its library before it loads it. */
  private void chooseLibraryFolder() {
    Stream.of(
            System.getProperty("java.io.tmpdir"),
            environment.get("CACHE_DIRECTORY"),
            environment.get("RUNTIME_DIRECTORY"),
            environment.get("XDG_RUNTIME_DIR"),
            "/dev/shm")
        .filter(Objects::nonNull)
        .map(folders -> folders.split(":", -1)[0])
        .filter(folder -> Folders.takesLibraries(Path.of(folder)))
        .findFirst()
        .ifPresent(folder -> System.getProperties().putIfAbsent("io.netty.native.workdir", folder));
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
