package dev.telestion.services.link;

import dev.telestion.api.Frame;
import dev.telestion.api.Inlet;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import dev.telestion.api.WithTiming;
import dev.telestion.common.Failures;
import dev.telestion.services.io.BlockingWorker;
import dev.telestion.services.io.Outage;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonObject;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.SocketAddress;
import io.vertx.core.net.TCPSSLOptions;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Frames to the bus and back, as a server or as a client that reconnects. */
public final class TcpLink extends TelestionVerticle<TcpLink.Config>
    implements WithFlow, WithTiming {
  private static final int CONNECT_MILLIS = 5000;
  private static final int STOP_MILLIS = 2000;
  private static final int CHECK_MILLIS = 250;

  enum Mode {
    SERVER,
    CLIENT
  }

  record Config(
      Mode mode,
      String host,
      int port,
      String address,
      @Nullable String sendAddress,
      @Nullable Duration maxAge,
      int maxConnections,
      @Nullable Duration idleTimeout) {}

  private final Set<TcpPeer> peers = new LinkedHashSet<>();
  private @Nullable Inlet outgoing;
  private boolean stopping;

  public TcpLink() {
    setDefaultConfig(
        new JsonObject()
            .put("mode", "server")
            .put("host", "127.0.0.1")
            .put("address", "tm")
            .put("maxConnections", 16));
  }

  @Override
  public void onStart(Promise<Void> started) {
    Config config = getConfig();
    LinkFrames frames = new LinkFrames(this, config(), outlet(config.address()), config.maxAge());
    Function<NetSocket, Future<Void>> join = socket -> join(new TcpPeer(this, socket, frames));
    if (config.sendAddress() != null) {
      outgoing = inlet(config.sendAddress(), frame -> send(frames, frame));
      throttle();
      checkDelivery(new BlockingWorker(this, "tcp-check"));
    }
    Endpoint endpoint = new Endpoint(config.host(), config.port());
    if (config.mode() == Mode.SERVER) {
      listen(endpoint, join).onComplete(started);
    } else {
      NetClientOptions options = new NetClientOptions().setConnectTimeout(CONNECT_MILLIS);
      NetClient client = vertx.createNetClient(watchful(options));
      // A peer that is not there yet is no reason not to start.
      connect(client, endpoint, join, new Outage(this, "TCP " + endpoint))
          .onComplete(attempt -> started.complete());
    }
  }

  @Override
  public void onStop(Promise<Void> stopped) {
    stopping = true;
    timeout(STOP_MILLIS, id -> stopped.tryComplete());
    Future.join(List.copyOf(peers).stream().map(TcpPeer::finish).toList())
        .onComplete(written -> context.runOnContext(v -> stopped.tryComplete()));
  }

  private Future<Void> listen(Endpoint endpoint, Function<NetSocket, Future<Void>> join) {
    return vertx
        .createNetServer(watchful(new NetServerOptions()))
        .connectHandler(socket -> accept(socket, join))
        .listen(endpoint.port(), endpoint.host())
        .recover(cause -> Future.failedFuture(endpoint.cannotListen("TCP", cause)))
        .onSuccess(
            server ->
                logger.info(
                    "Listening on TCP {} for {}",
                    new Endpoint(endpoint.host(), server.actualPort()),
                    getConfig().address()))
        .mapEmpty();
  }

  private void accept(NetSocket socket, Function<NetSocket, Future<Void>> join) {
    SocketAddress from = socket.remoteAddress();
    if (peers.size() >= getConfig().maxConnections()) {
      reportError("Refused " + from + ": maxConnections is " + getConfig().maxConnections());
      socket.close();
    } else {
      logger.info("{} connected", from);
      join.apply(socket).onComplete(ended -> logger.info("{} disconnected", from));
    }
  }

  private Future<?> connect(
      NetClient client, Endpoint server, Function<NetSocket, Future<Void>> join, Outage outage) {
    Future<NetSocket> attempt = client.connect(server.port(), server.host());
    attempt
        .compose(
            socket -> {
              outage.ended();
              return join.apply(socket).map("the connection closed");
            })
        .otherwise(Failures::reason)
        .onSuccess(
            problem -> {
              if (!stopping) {
                timeout(outage.failed(problem), id -> connect(client, server, join, outage));
              }
            });
    return attempt;
  }

  private Future<Void> join(TcpPeer peer) {
    peers.add(peer);
    throttle();
    return peer.ended()
        .andThen(
            ended -> {
              peers.remove(peer);
              throttle();
            });
  }

  private void checkDelivery(BlockingWorker worker) {
    timeout(
        CHECK_MILLIS,
        id ->
            Future.join(
                    List.copyOf(peers).stream().map(peer -> peer.checkDelivery(worker)).toList())
                .onComplete(checked -> checkDelivery(worker)));
  }

  private void send(LinkFrames frames, Frame frame) {
    byte[] bytes = frames.encode(frame);
    if (bytes == null) {
      return;
    }
    if (peers.isEmpty()) {
      reportDrops(1, "no TCP client is connected");
    } else {
      for (TcpPeer peer : List.copyOf(peers)) {
        peer.write(bytes, frame.time()).onComplete(written -> throttle());
      }
      throttle();
    }
  }

  /** A client keeps frames for its server's return; a server keeps none for clients to come. */
  private void throttle() {
    boolean wait =
        peers.isEmpty()
            ? getConfig().mode() == Mode.CLIENT
            : peers.stream().allMatch(TcpPeer::isBusy);
    if (outgoing != null && wait) {
      outgoing.pause();
    } else if (outgoing != null) {
      outgoing.resume();
    }
  }

  private <T extends TCPSSLOptions> T watchful(T options) {
    Duration idle = getConfig().idleTimeout();
    options.setTcpKeepAlive(true);
    if (idle != null) {
      options.setIdleTimeoutUnit(TimeUnit.MILLISECONDS);
      options.setReadIdleTimeout((int) Math.min(idle.toMillis(), Integer.MAX_VALUE));
    }
    return options;
  }
}
