package dev.telestion.launcher.control;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.telestion.bus.BusCounts;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.Patrol;
import dev.telestion.common.Threads;
import dev.telestion.launcher.log.Redactor;
import dev.telestion.launcher.station.StationExtension;
import dev.telestion.launcher.supervisor.Supervisor;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.StationKeys;
import io.vertx.core.Vertx;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves control commands on threads of its own, so that it answers while an event loop hangs. */
public final class ControlServer implements StationExtension {
  private static final Logger LOG = LoggerFactory.getLogger(ControlServer.class);
  private static final int MOST_CLIENTS =
      ControlRequests.MOST_FOLLOWERS + ControlRequests.MOST_WAITING + 32;
  private static final int FILE_TYPE = 0xF000;
  private static final int SOCKET = 0xC000;

  private final @Nullable Path requested;
  private final SocketPlaces places;
  private final Redactor redactor;
  private final Semaphore clients = new Semaphore(MOST_CLIENTS);
  private final AtomicBoolean isReopening = new AtomicBoolean();

  private volatile @Nullable Listening listening;

  private volatile boolean closed;
  private volatile @Nullable Path dataDir;
  private final EditedFiles edits = new EditedFiles();

  /** The identity tells this socket's file from a later one of the same name. */
  private record Listening(
      Path path, ServerSocketChannel channel, UserPrincipal owner, Object identity) {
    boolean isInPlace() {
      try {
        return identity.equals(identityOf(path));
      } catch (IOException gone) {
        return false;
      }
    }
  }

  public ControlServer(@Nullable Path requested, SocketPlaces places, Redactor redactor) {
    this.requested = requested;
    this.places = places;
    this.redactor = redactor;
  }

  /** Failing to open the socket stops the station only if the operator named its path. */
  @Override
  public void open(Supervisor supervisor, Vertx vertx, BusCounts traffic) {
    ControlRequests requests =
        new ControlRequests(
            supervisor, vertx, traffic, redactor, () -> !closed, () -> dataDir, edits);
    try {
      listen(requests);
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
    Patrol.add(() -> keepInPlace(requests));
  }

  /** The history stays where the first plan has it. */
  @Override
  public void adopted(Plan plan) {
    edits.follow(plan);
    String folder = plan.config().text(StationKeys.DATA_DIR);
    if (dataDir == null && folder != null) {
      dataDir = Path.of(folder).toAbsolutePath();
    }
  }

  @Override
  public Map<String, String> variablesForChildren() {
    Listening socket = listening;
    return socket == null
        ? Map.of()
        : Map.of(SocketPlaces.OWN_STATION, socket.path().toAbsolutePath().toString());
  }

  private synchronized void listen(ControlRequests requests) throws IOException {
    Listening old = listening;
    if (closed || (old != null && old.isInPlace())) {
      return;
    }
    Path folder = requested == null ? null : requested.getParent();
    if (folder != null && !Files.exists(folder)) {
      Files.createDirectories(folder);
    }
    Path path = requested != null ? requested : places.forThisProcess();
    removeIfStale(path);
    ServerSocketChannel channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      channel.bind(UnixDomainSocketAddress.of(path));
      Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-------"));
      Listening socket = new Listening(path, channel, Files.getOwner(path), identityOf(path));
      listening = socket;
      Threads.start("control", () -> accept(socket, requests));
    } catch (IOException e) {
      channel.close();
      throw e;
    }
    if (old != null) {
      old.channel().close();
      LOG.info("The control socket had been removed, and is back at {}", path);
    }
  }

  /** A cleaner of /tmp, or the end of a login, may take the socket's file away. */
  private Patrol.Finding keepInPlace(ControlRequests requests) {
    Listening socket = listening;
    if ((socket == null || !socket.isInPlace()) && isReopening.compareAndSet(false, true)) {
      Threads.start("control-reopen", () -> reopen(requests));
    }
    return closed ? Patrol.Finding.OVER : Patrol.Finding.CALM;
  }

  private void reopen(ControlRequests requests) {
    try {
      listen(requests);
    } catch (IOException e) {
      LOG.debug("Cannot open the control socket: {}", Failures.reason(e));
    } finally {
      isReopening.set(false);
    }
  }

  private static Object identityOf(Path file) throws IOException {
    return requireNonNull(Files.readAttributes(file, BasicFileAttributes.class).fileKey());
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

  private void accept(Listening socket, ControlRequests requests) {
    while (socket.channel().isOpen()) {
      try {
        SocketChannel client = socket.channel().accept();
        clients.acquireUninterruptibly();
        Threads.start("control-client", () -> serve(client, socket.owner(), requests));
      } catch (IOException e) {
        // Out of file descriptors, most likely: trying again at once would only spin.
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
      }
    }
  }

  private void serve(SocketChannel client, UserPrincipal owner, ControlRequests requests) {
    try (client) {
      if (isAllowed(client, owner)) {
        requests.answer(
            ControlProtocol.receive(client, Duration.ofSeconds(5)),
            new BufferedWriter(new OutputStreamWriter(Channels.newOutputStream(client), UTF_8)));
      }
    } catch (IOException e) {
      LOG.debug("A control client went away: {}", e.getMessage());
    } finally {
      clients.release();
    }
  }

  // The file's mode is set only after the bind, so under a lax umask another user could connect
  // first.

  private static boolean isAllowed(SocketChannel client, UserPrincipal owner) throws IOException {
    UserPrincipal peer = client.getOption(ExtendedSocketOptions.SO_PEERCRED).user();
    return peer.getName().equals("root") || peer.equals(owner);
  }

  /** Waits a moment for the open connections, so that a stop command gets its answer. */
  @Override
  public synchronized void close() {
    closed = true;
    Listening socket = listening;
    try {
      if (socket != null) {
        if (socket.isInPlace()) {
          Files.deleteIfExists(socket.path());
        }
        socket.channel().close();
      }
      boolean unused = clients.tryAcquire(MOST_CLIENTS, 1, TimeUnit.SECONDS);
    } catch (IOException e) {
      LOG.debug("Could not remove the control socket: {}", e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
