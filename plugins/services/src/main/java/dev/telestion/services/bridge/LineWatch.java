package dev.telestion.services.bridge;

import static java.util.Objects.requireNonNull;

import dev.telestion.common.SocketTable;
import dev.telestion.services.vertx.SocketOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetSocket;
import java.time.Duration;

/**
 * Tells a slow line from a dead one. A peer cannot answer while a long message is still on its way
 * to it, so bytes that it takes count as a sign of life, like bytes that it sends.
 */
final class LineWatch {
  private static final Duration USUAL_ANSWER = Duration.ofMillis(300);

  /** The system of a frozen broker still takes a ping. */
  private static final int MORE_THAN_PINGS = 64;

  private final NetSocket socket;
  private long lastSign = System.nanoTime();
  private long unsent;

  LineWatch(NetSocket socket) {
    this.socket = socket;
    SocketOptions.onEachRead(socket, () -> lastSign = System.nanoTime());
  }

  /** For how long there has been no sign of life. */
  Future<Duration> silence() {
    if (sinceLastSign().compareTo(USUAL_ANSWER) < 0) {
      return Future.succeededFuture(sinceLastSign());
    }
    int port = socket.localAddress().port();
    int remote = socket.remoteAddress().port();
    return requireNonNull(Vertx.currentContext())
        .executeBlocking(
            () ->
                SocketTable.TCP.onPort(port).stream()
                    .filter(row -> row.remote().getPort() == remote)
                    .mapToLong(SocketTable.Row::unacknowledged)
                    .sum(),
            /* ordered= */ false)
        .map(
            now -> {
              // While more waits in this process, the system's buffer is refilled as it empties.
              if (unsent > MORE_THAN_PINGS
                  && (now < unsent || (now != unsent && socket.writeQueueFull()))) {
                lastSign = System.nanoTime();
              }
              unsent = now;
              return sinceLastSign();
            });
  }

  private Duration sinceLastSign() {
    return Duration.ofNanos(System.nanoTime() - lastSign);
  }
}
