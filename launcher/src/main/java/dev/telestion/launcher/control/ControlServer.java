package dev.telestion.launcher.control;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.Threads;
import dev.telestion.launcher.log.Redactor;
import dev.telestion.launcher.station.StationExtension;
import dev.telestion.launcher.supervisor.StationActions;
import dev.telestion.launcher.supervisor.Supervisor;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves control commands on threads of its own, so that it answers while an event loop hangs. */
public final class ControlServer implements StationExtension {
  private static final Logger LOG = LoggerFactory.getLogger(ControlServer.class);
  private static final int MOST_CLIENTS = 64;
  private static final int FILE_TYPE = 0xF000;
  private static final int SOCKET = 0xC000;

  private final @Nullable Path requested;
  private final SocketPlaces places;
  private final Redactor redactor;
  private final Semaphore clients = new Semaphore(MOST_CLIENTS);

  private volatile @Nullable Listening listening;

  private record Listening(Path path, ServerSocketChannel channel) {}

  public ControlServer(@Nullable Path requested, SocketPlaces places, Redactor redactor) {
    this.requested = requested;
    this.places = places;
    this.redactor = redactor;
  }

  @Override
  public void prepare() {
    ControlProtocol.prepare();
  }

  /** Failing to open the socket stops the station only if the operator named its path. */
  @Override
  public void open(Supervisor supervisor, Vertx vertx) {
    try {
      Path folder = requested == null ? null : requested.getParent();
      if (folder != null && !Files.exists(folder)) {
        Files.createDirectories(folder);
      }
      Path path = requested != null ? requested : places.forThisProcess();
      removeIfStale(path);
      Listening socket =
          new Listening(
              path,
              ServerSocketChannel.open(StandardProtocolFamily.UNIX)
                  .bind(UnixDomainSocketAddress.of(path)));
      listening = socket;
      Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-------"));
      Threads.start("control", () -> accept(socket, supervisor));
    } catch (IOException e) {
      if (requested != null) {
        throw new BadInputException(
            "Cannot open the control socket %s: %s.\nChoose another path with --control."
                .formatted(requested, Failures.reason(e)));
      }
      LOG.warn(
          "No control socket, so status and reload cannot reach this launcher: {}. --control names a path for it.",
          Failures.reason(e));
    }
  }

  static boolean isSocket(Path file) throws IOException {
    return ((Integer) Files.getAttribute(file, "unix:mode", LinkOption.NOFOLLOW_LINKS) & FILE_TYPE)
        == SOCKET;
  }

  private static void removeIfStale(Path path) throws IOException {
    if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    if (!isSocket(path)) {
      throw new IOException("a file that is not a socket is in the way");
    }
    try {
      SocketChannel.open(UnixDomainSocketAddress.of(path)).close();
    } catch (ConnectException stale) {
      Files.deleteIfExists(path);
      return;
    }
    throw new IOException("another launcher is running on it");
  }

  private void accept(Listening socket, Supervisor supervisor) {
    while (socket.channel().isOpen()) {
      try {
        SocketChannel client = socket.channel().accept();
        clients.acquireUninterruptibly();
        Threads.start("control-client", () -> serve(client, socket.path(), supervisor));
      } catch (IOException e) {
        // Out of file descriptors, most likely: trying again at once would only spin.
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
      }
    }
  }

  private void serve(SocketChannel client, Path path, Supervisor supervisor) {
    try (client) {
      if (isAllowed(client, path)) {
        ControlProtocol.send(
            client, answer(supervisor, ControlProtocol.receive(client, Duration.ofSeconds(5))));
      }
    } catch (IOException e) {
      LOG.debug("A control client went away: {}", e.getMessage());
    } finally {
      clients.release();
    }
  }

  // The file's mode is set only after the bind, so under a lax umask another user could connect
  // first.

  private static boolean isAllowed(SocketChannel client, Path path) throws IOException {
    UserPrincipal peer = client.getOption(ExtendedSocketOptions.SO_PEERCRED).user();
    return peer.getName().equals("root") || peer.equals(Files.getOwner(path));
  }

  private Map<String, ?> answer(Supervisor supervisor, Map<String, @Nullable Object> request) {
    String command = String.valueOf(request.get("command"));
    if (command.equals("status")) {
      return Map.of("status", StatusJson.of(supervisor.status(), redactor));
    }
    try {
      return Map.of("message", redactor.redact(execute(supervisor, command, request).join()));
    } catch (RuntimeException e) {
      return Map.of("error", redactor.redact(Failures.describe(Futures.causeOf(e))));
    }
  }

  private static CompletableFuture<String> execute(
      Supervisor supervisor, String command, Map<String, @Nullable Object> request) {
    String service = request.get("service") instanceof String name ? name : null;
    StationActions.Replan kind =
        Boolean.TRUE.equals(request.get("retry"))
            ? StationActions.Replan.RETRY
            : StationActions.Replan.RELOAD;
    if (command.equals("stop") && service == null) {
      supervisor.stopAll();
      return supervisor
          .outcome()
          .thenApply(stopped -> supervisor.status().name() + " has stopped.");
    }
    return switch (command) {
      case "reload" ->
          Boolean.TRUE.equals(request.get("wait"))
              ? supervisor.reloadAndAwaitTrial(kind)
              : supervisor.reload(kind);
      case "rollback" -> supervisor.rollBack(service);
      case "start" -> supervisor.start(String.valueOf(service));
      case "stop" -> supervisor.stop(String.valueOf(service));
      case "restart" -> supervisor.restart(String.valueOf(service));
      default -> throw new ServiceFailure("This launcher has no command \"" + command + "\".");
    };
  }

  /** Waits a moment for the open connections, so that a stop command gets its answer. */
  @Override
  public void close() {
    Listening socket = listening;
    try {
      if (socket != null) {
        socket.channel().close();
        Files.deleteIfExists(socket.path());
      }
      boolean unused = clients.tryAcquire(MOST_CLIENTS, 1, TimeUnit.SECONDS);
    } catch (IOException e) {
      LOG.debug("Could not remove the control socket: {}", e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
