package dev.telestion.deploy.process;

import dev.telestion.bus.Mailboxes;
import dev.telestion.bus.MemoryBudget;
import dev.telestion.bus.ServiceHost;
import dev.telestion.bus.wire.LauncherPort;
import dev.telestion.bus.wire.Wire;
import dev.telestion.bus.wire.WireMessage;
import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.StartException;
import dev.telestion.common.Threads;
import dev.telestion.config.JsonOutput;
import dev.telestion.config.Overrides;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.deploy.program.OutputLines;
import dev.telestion.deploy.program.OutputReader;
import dev.telestion.deploy.program.ProcessFamily;
import dev.telestion.deploy.program.StopSignal;
import dev.telestion.resolver.loading.ClassLoaders;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.OwnVertx;
import dev.telestion.resolver.plan.Workload;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonObject;
import java.io.File;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * A verticle in a JVM of its own. One thread sees it from its spawn to its end, and reads the wire
 * in between. It handles what the process says about its life, and leaves the bus to a {@link
 * LauncherPort}.
 */
public final class ProcessRun implements MemberRun {
  /** Names the socket to the process, and marks its descendants. */
  public static final String SOCKET_VARIABLE = "TELESTION_MEMBER_SOCKET";

  /**
   * Beside the socket, if the service brings its Vert.x: its class path, with a 0 after each entry.
   */
  public static final String OWN_VERTX_FILE = "own-vertx";

  private static final int LONGEST_LINE = 1 << 20;
  private static final Duration MOMENT = Duration.ofSeconds(2);

  private final Member member;
  private final Workload.OwnProcess workload;
  private final String name;
  private final ServiceHost host;
  private final Mailboxes.Run bus;
  private final CompletableFuture<Void> started = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final CompletableFuture<Void> unwanted = new CompletableFuture<>();
  private final CompletableFuture<Void> killed = new CompletableFuture<>();
  private final CompletableFuture<Void> gone = new CompletableFuture<>();
  private final Queue<Promise<Void>> healthChecks = new ConcurrentLinkedQueue<>();
  private volatile @Nullable ProcessFamily processes;
  private volatile boolean outOfMemory;
  private volatile String lastWords = "";
  private boolean stopped;
  private @Nullable String stopFailure;

  public ProcessRun(
      Member member,
      Workload.OwnProcess workload,
      String name,
      ServiceHost host,
      Mailboxes.Run bus) {
    this.member = member;
    this.workload = workload;
    this.name = name;
    this.host = host;
    this.bus = bus;
  }

  public MemberRun spawn(ProcessLauncher launcher, Vertx vertx) {
    // The lease keeps the verified files from being removed.
    ClassLoaders.Lease files =
        workload.verticle().loaders().acquire(workload.verticle().classPath());
    Threads.start(
        "process",
        () -> {
          try (files;
              ProcessFamily family =
                  new ProcessFamily(
                      launcher.environment(), SOCKET_VARIABLE, "bus", StopSignal.TERM)) {
            processes = family;
            live(launcher, vertx, family);
          } catch (IOException | InterruptedException | RuntimeException e) {
            fail(Failures.reason(e));
          } finally {
            boolean unused =
                stopFailure == null
                    ? gone.complete(null)
                    : gone.completeExceptionally(new ServiceFailure(stopFailure));
          }
        });
    return this;
  }

  @Override
  public CompletableFuture<Void> started() {
    return started;
  }

  @Override
  public CompletableFuture<Void> ended() {
    return ended;
  }

  @Override
  public CompletableFuture<Void> stop() {
    bus.stop();
    unwanted.complete(null);
    return gone;
  }

  @Override
  public CompletableFuture<Void> kill() {
    killed.complete(null);
    return stop();
  }

  @Override
  public @Nullable Long pid() {
    ProcessFamily running = processes;
    return running == null ? null : running.pid();
  }

  private void live(ProcessLauncher launcher, Vertx vertx, ProcessFamily family)
      throws IOException, InterruptedException {
    Path socket = family.folder().resolve("bus");
    try (ServerSocketChannel server =
        ServerSocketChannel.open(StandardProtocolFamily.UNIX)
            .bind(UnixDomainSocketAddress.of(socket))) {
      Process process = family.start(command(launcher, socket));
      Futures.when(killed, unused -> process.toHandle().destroyForcibly());
      OutputReader log =
          new OutputReader(
              process.getErrorStream(), name, new OutputLines(LONGEST_LINE, this::log));
      SocketChannel channel = accept(server, process);
      if (channel != null) {
        try (Wire wire = new Wire(channel, 2 * MemoryBudget.OF_THIS_JVM.heaviestMessage())) {
          converse(wire, launcher, vertx);
        }
      }
      if (!process.waitFor(MOMENT.toMillis() * 3, TimeUnit.MILLISECONDS)) {
        process.toHandle().destroyForcibly();
      }
      int code = process.waitFor();
      log.awaitEnd(MOMENT);
      String account =
          outOfMemory
              ? "its process ran out of memory"
              : ProcessFamily.describeExit(code) + lastWords;
      if (unwanted.isDone()
          && !stopped
          && !killed.isDone()
          && !ended.isDone()
          && !started.isCompletedExceptionally()) {
        stopFailure = account;
      }
      fail(account);
    }
  }

  private ProcessBuilder command(ProcessLauncher launcher, Path socket) throws IOException {
    OwnVertx vertx = workload.vertx();
    if (vertx != null) {
      // The process needs it before it can read the wire.
      Files.writeString(
          socket.resolveSibling(OWN_VERTX_FILE),
          vertx.entries().stream()
              .map(entry -> entry.toAbsolutePath() + "\0")
              .collect(Collectors.joining()));
    }
    // In a file, since an option may hold a secret.
    Path options =
        Files.write(
            socket.resolveSibling("options"),
            workload.javaOptions().stream()
                .map(option -> '"' + option.replace("\\", "\\\\").replace("\"", "\\\"") + '"')
                .toList());
    ProcessBuilder builder =
        new ProcessBuilder(
                "/usr/bin/env",
                "bash",
                launcher.script().get().toString(),
                "--member",
                options.toString(),
                name)
            .redirectInput(new File("/dev/null"))
            .redirectOutput(ProcessBuilder.Redirect.INHERIT);
    if (!Files.isDirectory(Path.of("").toAbsolutePath())) {
      // No JVM starts in a working folder that has been removed.
      builder.directory(new File("/"));
    }
    builder.environment().clear();
    builder.environment().putAll(launcher.environment());
    builder.environment().keySet().removeIf(Overrides::isLauncherVariable);
    builder.environment().putAll(launcher.stationVariables().get());
    builder
        .environment()
        .putAll(
            Map.of(
                SOCKET_VARIABLE, socket.toString(), "JAVA_HOME", System.getProperty("java.home")));
    return builder;
  }

  /** Null if the process ends without having connected. */
  private static @Nullable SocketChannel accept(ServerSocketChannel server, Process process)
      throws IOException {
    try (Selector selector = Selector.open()) {
      server.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
      while (selector.select(50) == 0) {
        if (!process.isAlive()) {
          return null;
        }
      }
      return server.accept();
    }
  }

  private void converse(Wire wire, ProcessLauncher launcher, Vertx vertx) {
    if (member.ownVertx() != null) {
      LoggerFactory.getLogger(ProcessRun.class)
          .info(
              "{} brings Vert.x {}, and runs on that in a JVM of its own.",
              name,
              member.ownVertx());
    }
    wire.send(
        new WireMessage.Setup(
            MemoryBudget.OF_THIS_JVM.heaviestMessage(),
            new ProcessSetup(
                name,
                member.identifier(),
                PortableVerticle.of(workload.verticle()),
                JsonOutput.compact(member.config().values()),
                launcher.station().get())));
    LauncherPort port = new LauncherPort(vertx, wire, bus);
    host.addHealthCheck(
        () -> {
          Promise<Void> answer = Promise.promise();
          healthChecks.add(answer);
          wire.send(new WireMessage.CheckHealth());
          return answer.future();
        });
    Futures.when(unwanted, unused -> Threads.start("process-stop", () -> askToStop(wire, port)));
    try {
      for (WireMessage message = wire.receive(); message != null; message = wire.receive()) {
        receive(message, port);
      }
    } finally {
      port.close(/* inOrder= */ stopped);
    }
  }

  /** What waits for the process stays for its next run. If none follows, it is worked off first. */
  private void askToStop(Wire wire, LauncherPort port) {
    if (bus.isLast() && started.isDone() && !started.isCompletedExceptionally()) {
      port.workOff(member.supervision().stopTimeout().dividedBy(2), () -> !ended.isDone());
    }
    port.stopForwarding();
    wire.send(new WireMessage.Stop());
  }

  private void receive(WireMessage message, LauncherPort port) {
    if (message instanceof WireMessage.Started) {
      port.started();
      started.complete(null);
    } else if (message instanceof WireMessage.Failed failed) {
      bus.stop();
      port.stopForwarding();
      fail(failed.reason());
    } else if (message instanceof WireMessage.Finished) {
      ended.complete(null);
    } else if (message instanceof WireMessage.Stopped end) {
      stopped = true;
      stopFailure = end.failure();
    } else if (message instanceof WireMessage.CountError error) {
      host.countError(error.description());
    } else if (message instanceof WireMessage.CountDrops drops) {
      host.countDrops(drops.count(), drops.isNoise());
    } else if (message instanceof WireMessage.ShowOutage outage) {
      host.showOutage(outage.description());
    } else if (message instanceof WireMessage.Health health) {
      answerHealthChecks(health.failure());
    } else {
      port.receive(message);
    }
  }

  private void answerHealthChecks(@Nullable String failure) {
    for (Promise<Void> answer; (answer = healthChecks.poll()) != null; ) {
      answer.handle(failure == null ? Future.succeededFuture() : Future.failedFuture(failure));
    }
  }

  private void fail(String reason) {
    started.completeExceptionally(new StartException(reason));
    ended.completeExceptionally(new StartException(reason));
  }

  /** The process logs in JSON. Anything else comes from its JVM, or was printed by the service. */
  private void log(String line) {
    try {
      if (line.startsWith("{\"time\":")) {
        JsonObject entry = new JsonObject(line);
        String trace = entry.getString("exception");
        LoggerFactory.getLogger(entry.getString("logger", ""))
            .atLevel(Level.valueOf(entry.getString("level", "")))
            .log("{}", entry.getString("message") + (trace == null ? "" : "\n" + trace));
        return;
      }
    } catch (DecodeException | IllegalArgumentException printedByTheService) {
      // It is logged as it is.
    }
    outOfMemory |= line.startsWith("Terminating due to java.lang.OutOfMemoryError");
    lastWords = OutputLines.asLastWords(line);
    LoggerFactory.getLogger(ProcessRun.class).info("{}", line);
  }
}
