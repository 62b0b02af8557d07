package dev.telestion.launcher.http;

import static java.util.Objects.requireNonNull;

import dev.telestion.bus.BusCounts;
import dev.telestion.common.BadInputException;
import dev.telestion.deploy.vertx.EventLoopPool;
import dev.telestion.launcher.log.Redactor;
import dev.telestion.launcher.station.StationExtension;
import dev.telestion.launcher.supervisor.StationEvent;
import dev.telestion.launcher.supervisor.Supervisor;
import dev.telestion.launcher.supervisor.SupervisorEvent;
import dev.telestion.resolver.plan.Plan;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.SocketAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The server of {@code --http}. It has a Vert.x of its own, which no service can block. */
public final class StatusServer implements StationExtension {
  private static final int IDLE_SECONDS = 90;

  private final ListenAddress address;
  private final Redactor redactor;

  private final RecentEvents events;
  private @Nullable Vertx own;
  private volatile @Nullable Plots plots;

  public StatusServer(ListenAddress address, Redactor redactor) {
    this.address = address;
    this.redactor = redactor;

    this.events = new RecentEvents(redactor);
  }

  @Override
  public void open(Supervisor supervisor, Vertx services, BusCounts traffic) {
    InetSocketAddress socket = new InetSocketAddress(address.host(), address.port());
    if (socket.isUnresolved()) {
      throw refusal("there is no such host", null);
    }
    Vertx vertx =
        Vertx.vertx(
            new VertxOptions()
                .setEventLoopPoolSize(1)
                // No service runs here, so nothing needs to wake for a look at its threads.
                .setBlockedThreadCheckInterval(TimeUnit.DAYS.toMillis(1))
                .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
    own = vertx;
    StatusSource readings =
        new StatusSource(
            supervisor::status,
            traffic,
            events,
            requireNonNull(EventLoopPool.of(services))::longestDelay,
            redactor);
    Plots shown = new Plots(services, redactor);
    plots = shown;
    Routes routes =
        new Routes(
            vertx,
            readings,
            shown,
            new HostCheck(address.host(), socket.getAddress().isLoopbackAddress()));
    Promise<HttpServer> listening = Promise.promise();
    vertx.runOnContext(
        nothing -> {
          readings.sampleSoon(vertx.getOrCreateContext());
          listen(vertx, routes, socket).onComplete(listening);
        });
    try {
      int port = listening.future().toCompletionStage().toCompletableFuture().join().actualPort();
      LoggerFactory.getLogger(StatusServer.class)
          .info("The status page is at http://{}/", new ListenAddress(address.host(), port));
    } catch (CompletionException e) {
      close();
      throw refusal(String.valueOf(e.getCause() == null ? e : e.getCause().getMessage()), e);
    }
  }

  @Override
  public void adopted(Plan plan) {
    requireNonNull(plots).show(plan.plot());
  }

  @Override
  public void happened(SupervisorEvent event) {
    events.add(event);
  }

  @Override
  public void occurred(StationEvent event) {
    boolean begins = event.kind() == StationEvent.Kind.PROBLEM;
    if (begins || event.kind() == StationEvent.Kind.RECOVERED) {
      events.add(
          new SupervisorEvent(
              event.time(),
              begins ? Level.WARN : Level.INFO,
              /* service= */ null,
              event.text(),
              null));
    }
  }

  @Override
  public void close() {
    if (plots != null) {
      plots.close();
    }
    if (own != null) {
      own.close();
    }
  }

  private static Future<HttpServer> listen(Vertx vertx, Routes routes, InetSocketAddress socket) {
    return vertx
        .createHttpServer(
            new HttpServerOptions()
                .setIdleTimeout(IDLE_SECONDS)
                .setHttp2ClearTextEnabled(false)
                .setCompressionSupported(true))
        .requestHandler(routes)
        .exceptionHandler(brokenConnection -> {})
        .listen(SocketAddress.inetSocketAddress(socket));
  }

  private BadInputException refusal(String reason, @Nullable Throwable cause) {
    return new BadInputException(
        "Cannot serve HTTP on %s: %s.\nGive --http a free port, on an address of this machine."
            .formatted(address, reason),
        cause);
  }
}
