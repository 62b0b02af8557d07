package dev.telestion.launcher.member;

import dev.telestion.archives.ReleaseLedger;
import dev.telestion.bus.wire.ConsumerLanes;
import dev.telestion.bus.wire.InletRelay;
import dev.telestion.bus.wire.MemberPort;
import dev.telestion.bus.wire.Wire;
import dev.telestion.bus.wire.WireMessage;
import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.Threads;
import dev.telestion.common.UserFacingException;
import dev.telestion.config.Configuration;
import dev.telestion.config.JsonText;
import dev.telestion.config.Layer;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.deploy.process.ProcessRun;
import dev.telestion.deploy.process.ProcessSetup;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.log.LogFormat;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.station.MemberSettings;
import dev.telestion.launcher.station.VertxSetup;
import dev.telestion.launcher.vertx.VertxBoot;
import dev.telestion.resolver.loading.OwnVertxLoader;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Resolver;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The main of a member's own JVM. It gets all that it needs from the launcher, over the wire, and
 * runs one verticle. It ends when that has stopped, or when the launcher has gone.
 */
public record MemberProcess(ProcessExit exit) {
  public int run(Path socket) {
    Log.get().writeInBackground();
    Log.get().configure(LogFormat.JSON, false, false);
    Path ownVertx = socket.resolveSibling(ProcessRun.OWN_VERTX_FILE);
    if (Files.exists(ownVertx)) {
      return runOnOwnVertx(ownVertx, socket);
    }
    // Vert.x's classes load while this thread waits for its instructions.
    Threads.start("warm-up", VertxOptions::new);
    try (Wire wire =
        new Wire(SocketChannel.open(UnixDomainSocketAddress.of(socket)), Long.MAX_VALUE)) {
      return wire.receive() instanceof WireMessage.Setup setup
          ? serve((ProcessSetup) setup.settings(), setup.heaviestMessage(), wire)
          : 1;
    } catch (IOException | UserFacingException e) {
      Log.get().writeError(Failures.reason(e), null);
      return 1;
    }
  }

  private int serve(ProcessSetup setup, long heaviestMessage, Wire wire) {
    MemberSettings settings = (MemberSettings) setup.station();
    settings.adopt(setup.name());

    ConsumerLanes lanes = new ConsumerLanes();
    VertxBoot boot = new VertxBoot();
    settings
        .vertx()
        .boot(
            boot,
            List.of(),
            List.of(
                (options, builder) -> {
                  options.getMetricsOptions().setEnabled(true);
                  builder.withMetrics(unused -> lanes);
                }));
    Resolver resolver = settings.resolver().resolver(boot);
    Member member = memberOf(setup, resolver, settings);
    Vertx vertx = boot.await();
    try (ReleaseLedger ledger = new ReleaseLedger(settings.resolver().archives().cacheDir());
        RelayedHost host = new RelayedHost(member.name(), wire, vertx, settings.nats())) {
      MemberPort port = new MemberPort(vertx, lanes, wire, heaviestMessage, host.mailboxes());
      InletRelay relay = new InletRelay(vertx, port);
      MemberRun run =
          VertxSetup.install(vertx, resolver, ledger, settings.updates(), null, exit)
              .start(member, host);
      Futures.when(run.started(), host::started);
      Futures.when(run.ended(), host::ended);
      CompletableFuture<Void> stopped = new CompletableFuture<>();
      Futures.when(stopped, failure -> Threads.start("end", () -> end(host, wire, failure)));
      for (WireMessage message = port.next(); message != null; message = port.next()) {
        if (message instanceof WireMessage.CheckHealth) {
          host.answerHealthCheck();
        } else if (message instanceof WireMessage.Stop) {
          // This thread reads on, since a service may await replies while it stops.
          host.mailboxes().stop();
          Futures.forward(run.stop(), stopped);
        } else {
          relay.receive(message);
        }
      }
      resolver.loaders().awaitCleanUp();
      // A JVM that exits waits 300 ms for event loops that are still polling.
      VertxSetup.close(vertx);
      return stopped.isDone() ? 0 : 1;
    }
  }

  private static void end(RelayedHost host, Wire wire, @Nullable Throwable failure) {
    host.close();
    if (failure != null) {
      LoggerFactory.getLogger(MemberProcess.class).error("Its stop failed", failure);
    }
    wire.send(new WireMessage.Stopped(failure == null ? null : Failures.describe(failure)));
    try {
      wire.close();
    } catch (IOException e) {
      LoggerFactory.getLogger(MemberProcess.class).debug("The launcher has gone", e);
    }
  }

  private static Member memberOf(ProcessSetup setup, Resolver resolver, MemberSettings settings) {
    Layer config =
        new Layer(
            Layer.Kind.FILE,
            "the launcher",
            JsonText.requireObject(JsonText.parse(setup.config(), "config"), "config"));
    return new Member(
        setup.name(),
        setup.identifier(),
        setup.verticle().toWorkload(resolver.loaders(), settings.resolver().runtimes()::script),
        Configuration.merge(List.of(config)),
        List.of(),
        /* optional= */ false,
        Supervision.UNSET,
        List.of(),
        null,
        List.of());
  }

  /** The rest is done by classes that see the service's Vert.x, and that this one cannot name. */
  private int runOnOwnVertx(Path classPath, Path socket) {
    try {
      ClassLoader loader =
          new OwnVertxLoader(
              Stream.of(Files.readString(classPath).split("\0")).map(Path::of).toList());
      Thread.currentThread().setContextClassLoader(loader);
      Threads.start("warm-up", () -> preload(loader));
      Object process =
          loader
              .loadClass("dev.telestion.launcher.member.five.OwnVertxProcess")
              .getConstructor(Path.class, ProcessExit.class)
              .newInstance(socket, exit);
      return ((IntSupplier) process).getAsInt();
    } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
      Log.get().writeError("Its Vert.x cannot be started", e);
      // The last line that is no log entry becomes the reason in the launcher.
      System.err.println("Its Vert.x cannot be started: " + e);
      return 1;
    }
  }

  /**
   * These load on another core, while the wire and the port do. Our class archive cannot hold them.
   */
  private static void preload(ClassLoader loader) {
    Thread.currentThread().setContextClassLoader(loader);
    try {
      for (String name : List.of("VertxOptions", "DeploymentOptions", "http.HttpServerOptions")) {
        var unused = loader.loadClass("io.vertx.core." + name).getConstructor().newInstance();
      }
    } catch (ReflectiveOperationException | LinkageError reportedByTheStart) {
      // It meets the same fault.
    }
  }
}
