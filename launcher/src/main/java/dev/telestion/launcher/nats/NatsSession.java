package dev.telestion.launcher.nats;

import dev.telestion.common.Patrol;
import dev.telestion.common.Threads;
import io.nats.client.Connection;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.slf4j.LoggerFactory;

/** An established connection with what listens on it. */
record NatsSession(Connection connection, ConnectionLog log, HealthResponder health) {
  private static final Duration FLUSH_TIME = Duration.ofSeconds(2);

  void watch() {
    Patrol.add(new ClientWatch(connection));
  }

  boolean connected() {
    return connection.getStatus() == Connection.Status.CONNECTED;
  }

  void close() {
    log.mute();
    // The client's own close can wait on a silent server for longer than a stop may take.
    Thread closer = Threads.start("nats-close", this::flushAndClose);
    try {
      closer.join(connected() ? FLUSH_TIME.toMillis() + 500 : 500);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void flushAndClose() {
    try {
      try {
        if (connected()) {
          connection.flush(FLUSH_TIME);
        }
      } catch (TimeoutException | IllegalStateException e) {
        LoggerFactory.getLogger(NatsLink.class)
            .warn("NATS did not confirm the last messages; they may be lost");
      }
      connection.close();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
