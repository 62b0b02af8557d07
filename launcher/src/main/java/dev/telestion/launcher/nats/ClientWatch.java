package dev.telestion.launcher.nats;

import dev.telestion.common.HiddenField;
import dev.telestion.common.Patrol;
import dev.telestion.common.Threads;
import io.nats.client.Connection;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reconnects if one of the client's two threads has ended, which the client itself never notices.
 */
final class ClientWatch implements Patrol.Look {
  private final Connection connection;
  private volatile boolean isReconnecting;
  private int misses;

  ClientWatch(Connection connection) {
    this.connection = connection;
  }

  @Override
  public Patrol.Finding look() {
    Connection.Status status = connection.getStatus();
    if (status == Connection.Status.CLOSED) {
      return Patrol.Finding.OVER;
    }
    boolean deaf =
        status == Connection.Status.CONNECTED
            && !isReconnecting
            && !(runs(connection, "reader") && runs(connection, "writer"));
    // At an ordinary loss, a thread ends a moment before the status changes.
    misses = deaf ? misses + 1 : 0;
    if (misses >= 2) {
      isReconnecting = true;
      Threads.start("nats-reconnect", this::reconnect);
    }
    return deaf ? Patrol.Finding.DOUBT : Patrol.Finding.CALM;
  }

  private void reconnect() {
    Logger log = LoggerFactory.getLogger(NatsLink.class);
    log.error("A thread of the NATS client has ended, so messages may be lost. Reconnecting");
    try {
      connection.forceReconnect();
    } catch (IOException | InterruptedException e) {
      log.debug("The next look tries again", e);
    } finally {
      isReconnecting = false;
    }
  }

  private static boolean runs(Connection connection, String role) {
    Object worker = HiddenField.of(connection.getClass(), role).get(connection);
    return HiddenField.of(worker.getClass(), "running").<AtomicBoolean>get(worker).get();
  }
}
