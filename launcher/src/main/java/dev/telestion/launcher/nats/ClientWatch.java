package dev.telestion.launcher.nats;

import dev.telestion.common.HiddenField;
import dev.telestion.common.Threads;
import io.nats.client.Connection;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.LoggerFactory;

/**
 * Reconnects if one of the client's two threads has ended, which the client itself never notices.
 */
final class ClientWatch {
  private ClientWatch() {}

  static void start(Connection connection) {
    Threads.start("nats-watch", () -> watch(connection));
  }

  private static void watch(Connection connection) {
    int misses = 0;
    while (connection.getStatus() != Connection.Status.CLOSED) {
      LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
      boolean deaf =
          connection.getStatus() == Connection.Status.CONNECTED
              && !(runs(connection, "reader") && runs(connection, "writer"));
      // At an ordinary loss, a thread ends a moment before the status changes.
      misses = deaf ? misses + 1 : 0;
      if (misses >= 2) {
        LoggerFactory.getLogger(NatsLink.class)
            .error("A thread of the NATS client has ended, so messages may be lost. Reconnecting");
        try {
          connection.forceReconnect();
        } catch (IOException | InterruptedException e) {
          LoggerFactory.getLogger(NatsLink.class).debug("The next round tries again", e);
        }
      }
    }
  }

  private static boolean runs(Connection connection, String role) {
    Object worker = HiddenField.of(connection.getClass(), role).get(connection);
    return HiddenField.of(worker.getClass(), "running").<AtomicBoolean>get(worker).get();
  }
}
