package dev.telestion.launcher.member.five;

import dev.telestion.bus.wire.ConsumerLanes;
import dev.telestion.bus.wire.MemberPort;
import dev.telestion.bus.wire.Wire;
import dev.telestion.bus.wire.WireMessage;
import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.Threads;
import dev.telestion.common.UserFacingException;
import dev.telestion.deploy.process.ProcessSetup;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.station.MemberSettings;
import dev.telestion.launcher.station.ResourceWatch;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.VertxOptions;
import io.vertx.core.json.JsonObject;
import io.vertx.core.tracing.TracingOptions;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/** Runs one verticle, until that has stopped or the launcher has gone. Gives the exit code. */
public record OwnVertxProcess(Path socket, ProcessExit exit) implements IntSupplier {
  @Override
  public int getAsInt() {
    // The launcher removes this folder, however the process ends.
    System.getProperties()
        .putIfAbsent("vertx.cacheDirBase", socket.resolveSibling("files").toString());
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
    Reports reports = new Reports(wire);
    ResourceWatch resources = new ResourceWatch(exit);
    Handler<Throwable> uncaught =
        failure -> {
          reports.error(failure);
          resources.check(failure);
        };
    String given = settings.vertx().options();
    VertxOptions options =
        given == null ? new VertxOptions() : new VertxOptions(new JsonObject(given));
    options.getMetricsOptions().setEnabled(true);
    ConsumerLanes lanes = new ConsumerLanes();
    VertxBuilder builder = Vertx.builder().with(options).withMetrics(unused -> lanes);
    if (options.getTracingOptions() == null) {
      options.setTracingOptions(new TracingOptions());
      builder.withTracer(unused -> new HandlerFailures(uncaught));
    }
    Vertx vertx = builder.build();
    vertx.exceptionHandler(uncaught);
    Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> uncaught.handle(failure));
    lanes.countDiscardsIn(reports);
    MemberPort port = new MemberPort(vertx, lanes, wire, heaviestMessage, reports);
    LoopPulses pulses = new LoopPulses(vertx, options.getEventLoopPoolSize(), lanes);
    DeployedVerticle verticle = new DeployedVerticle(vertx, setup, reports, pulses);

    for (WireMessage message = port.next(); message != null; message = port.next()) {
      if (message instanceof WireMessage.CheckHealth) {
        wire.send(new WireMessage.Health(null));
      } else if (message instanceof WireMessage.Stop) {
        // This thread reads on, since a service may await replies while it stops.
        reports.stopBegins();
        Futures.when(
            verticle.stop(), failure -> Threads.start("end", () -> reports.stopped(failure)));
      } else {
        port.receive(message);
      }
    }
    // A JVM that exits waits 300 ms for event loops that are still polling.
    CompletableFuture<Void> closed = new CompletableFuture<>();
    vertx.close().onComplete(result -> closed.complete(null));
    closed.completeOnTimeout(null, pulses.isStuck() ? 0 : 2, TimeUnit.SECONDS).join();
    return reports.hasStopped() ? 0 : 1;
  }
}
